ravine_add_tests(${CMAKE_CURRENT_SOURCE_DIR})

# These need Node.js, and beside it Chromium, or the packages node-ajv and node-js-yaml.
add_test(NAME report-pages COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/pages.js $<TARGET_FILE:ravine>)
add_test(NAME report-schema COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/schema.js $<TARGET_FILE:ravine>)
set_tests_properties(report-pages report-schema PROPERTIES TIMEOUT 300 LABELS node)
set_tests_properties(report-schema PROPERTIES ENVIRONMENT_MODIFICATION NODE_PATH=path_list_append:/usr/share/nodejs)

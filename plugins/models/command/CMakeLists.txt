find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)

if(RAVINE_PLUGINS AND NOT "formula" IN_LIST RAVINE_PLUGINS)
  message(FATAL_ERROR "The plugin `command` needs `formula`; add it to RAVINE_PLUGINS")
endif()
ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plugin-command PRIVATE ravine_formulas nlohmann_json::nlohmann_json PkgConfig::PCRE2 ${CMAKE_DL_LIBS})

# In C, because it starts once for each call, and loading the C++ library would double that time.
add_executable(ravine-shepherd shepherd.c)
target_compile_definitions(ravine-shepherd PRIVATE _GNU_SOURCE)
set_target_properties(ravine-shepherd PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${RAVINE_PLUGIN_DIR}/command)
add_dependencies(plugin-command ravine-shepherd)

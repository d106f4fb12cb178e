ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plugin-python PRIVATE ${CMAKE_DL_LIBS})
configure_file(worker.py ${RAVINE_PLUGIN_DIR}/python/worker.py COPYONLY)

# A shepherd of its own, so that the plugin's folder is whole without that of `command`.
add_executable(ravine-python-shepherd ../command/shepherd.c)
target_compile_definitions(ravine-python-shepherd PRIVATE _GNU_SOURCE)
set_target_properties(ravine-python-shepherd PROPERTIES
  OUTPUT_NAME ravine-shepherd RUNTIME_OUTPUT_DIRECTORY ${RAVINE_PLUGIN_DIR}/python)
add_dependencies(plugin-python ravine-python-shepherd)

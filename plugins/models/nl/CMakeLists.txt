# It is built on the formula engine.
if(NOT TARGET ravine_formulas)
  return()
endif()

ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plugin-nl PRIVATE ravine_formulas)

# The manifest's example reads it, and `ravine check-plugin` looks for it beside the plugin.
configure_file(${PROJECT_SOURCE_DIR}/configs/problems/can.nl ${RAVINE_PLUGIN_DIR}/nl/can.nl COPYONLY)

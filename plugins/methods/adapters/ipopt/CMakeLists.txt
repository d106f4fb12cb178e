find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT IMPORTED_TARGET ipopt)
if(NOT IPOPT_FOUND)
  message(STATUS "Ipopt was not found, so the plugin `ipopt` is not built")
  return()
endif()

ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plugin-ipopt PRIVATE PkgConfig::IPOPT)

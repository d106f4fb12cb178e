find_package(PkgConfig REQUIRED)
pkg_check_modules(CBC cbc)
if(NOT CBC_FOUND)
  message(STATUS "Cbc was not found, so the plugin `cbc` is not built")
  return()
endif()

ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(plugin-cbc SYSTEM PRIVATE ${CBC_INCLUDE_DIRS})
# The shared libraries alone, as for Ipopt: pkg-config also lists what only a static link needs.
foreach(library IN ITEMS Cbc Cgl OsiClp Clp Osi CoinUtils)
  find_library(${library}_LIBRARY lib${library}.so HINTS ${CBC_LIBRARY_DIRS} REQUIRED)
  target_link_libraries(plugin-cbc PRIVATE ${${library}_LIBRARY})
endforeach()

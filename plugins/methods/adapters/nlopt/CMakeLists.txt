# NLopt is under the LGPL, so only this plugin links it, as a shared library.
find_package(PkgConfig REQUIRED)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)

ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plugin-nlopt PRIVATE PkgConfig::NLOPT)

find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT ipopt)
if(NOT IPOPT_FOUND)
  message(STATUS "Ipopt was not found, so the plugin `ipopt` is not built")
  return()
endif()

# The shared library alone, which brings what it needs. pkg-config also lists BLAS and LAPACK, whose
# development packages Debian does not install with Ipopt's.
find_library(IPOPT_LIBRARY libipopt.so HINTS ${IPOPT_LIBRARY_DIRS} REQUIRED)

ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(plugin-ipopt SYSTEM PRIVATE ${IPOPT_INCLUDE_DIRS})
target_compile_options(plugin-ipopt PRIVATE ${IPOPT_CFLAGS_OTHER})
target_link_libraries(plugin-ipopt PRIVATE ${IPOPT_LIBRARY} ${CMAKE_DL_LIBS})

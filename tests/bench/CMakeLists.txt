# The benchmark, which `./dev bench` builds and runs. It is no test: its figures are times.
find_package(PkgConfig REQUIRED)
pkg_check_modules(PEERS QUIET IMPORTED_TARGET muparser nlopt)
pkg_check_modules(IPOPT QUIET ipopt)
find_library(IPOPT_LIBRARY libipopt.so HINTS ${IPOPT_LIBRARY_DIRS})
find_library(PAGMO_LIBRARY pagmo)
find_library(CERES_LIBRARY ceres)
find_library(GLOG_LIBRARY glog)
find_package(Boost QUIET COMPONENTS serialization)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
if(NOT (PEERS_FOUND AND IPOPT_LIBRARY AND PAGMO_LIBRARY AND CERES_LIBRARY AND TARGET Boost::serialization))
  return()
endif()

ravine_add_plugin(delay TARGET bench-delay SOURCES delay/delay.cpp MANIFEST delay/plugin.yaml)
set_target_properties(bench-delay PROPERTIES EXCLUDE_FROM_ALL ON)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bench EXCLUDE_FROM_ALL ${sources} ../support/files.cpp)
target_include_directories(bench PRIVATE ..)
target_include_directories(bench SYSTEM PRIVATE ${IPOPT_INCLUDE_DIRS})
target_compile_options(bench PRIVATE ${IPOPT_CFLAGS_OTHER})
target_compile_definitions(bench
  PRIVATE RAVINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RAVINE_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(bench PRIVATE Ravine::ravine Boost::serialization Eigen3::Eigen fmt::fmt
  PkgConfig::PEERS ${PAGMO_LIBRARY} ${CERES_LIBRARY} ${GLOG_LIBRARY} ${IPOPT_LIBRARY} ${CMAKE_DL_LIBS})
# So that the host and the plugins call the `operator new` that counts.
set_target_properties(bench PROPERTIES ENABLE_EXPORTS ON)
add_dependencies(bench bench-delay)

cmake_minimum_required(VERSION 3.25)
project(Ravine VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "An optimization framework for engineering design")

if(POLICY CMP0167)  # Boost is found by its own configuration files.
  cmake_policy(SET CMP0167 NEW)
endif()

option(RAVINE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RAVINE_WERROR "Treat warnings as errors" OFF)
option(RAVINE_COMPLETE "Refuse to build without the optional libraries and compilers" OFF)
option(RAVINE_QUICK_BUILD "Compile the sources of each folder together, with precompiled headers" ON)

# With these settings ccache takes precompiled headers, and two checkouts share their objects.
find_program(RAVINE_CCACHE ccache)
if(RAVINE_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
      CCACHE_NOHASHDIR=1 CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
      ${RAVINE_CCACHE})
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)  # lib/ravine is installed as it is built.
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# No fused multiply-add unless the code asks for it, so that arithmetic rounds alike on every machine.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wconversion;-ffp-contract=off>"
  "$<$<AND:$<COMPILE_LANGUAGE:C,CXX>,$<BOOL:${RAVINE_WERROR}>>:-Werror>")

# The build tree has the layout of an installation, so the host finds its plugins and recipes in
# one way: beside its own library.
set(RAVINE_BIN_DIR ${PROJECT_BINARY_DIR}/bin)
set(RAVINE_LIB_DIR ${PROJECT_BINARY_DIR}/lib)
set(RAVINE_PLUGIN_DIR ${RAVINE_LIB_DIR}/ravine/plugins)
set(RAVINE_RECIPE_DIR ${RAVINE_LIB_DIR}/ravine/pipelines)

# Most of a small file's compile time goes to the standard headers, so a cold build takes half as
# long if each folder is one unit. File-local names must then differ within a folder.
function(ravine_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  list(FILTER sources INCLUDE REGEX "/")  # Not a generated one.
  list(LENGTH sources count)
  if(NOT RAVINE_QUICK_BUILD OR count LESS 2)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
  # GCC takes a source that another includes for a header, which may not have local types.
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endfunction()

include(framework/packaging/Libraries.cmake)
ravine_require_libraries()

add_subdirectory(sdk)
add_subdirectory(plugins)
add_subdirectory(configs)
add_subdirectory(framework)
if(SKBUILD)  # `pip install .`
  add_subdirectory(framework/python)
endif()
if(RAVINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# So that no test is left out unnoticed.
if(RAVINE_COMPLETE AND NOT RAVINE_PLUGINS)
  file(GLOB_RECURSE manifests plugins/plugin.yaml)
  list(TRANSFORM manifests REPLACE ".*/([^/]+)/plugin.yaml" "plugin-\\1")
  foreach(target IN LISTS manifests ITEMS ravine_mpi can-fortran plugin-by-clang)
    if(NOT TARGET ${target})
      message(FATAL_ERROR "RAVINE_COMPLETE is on, but what `${target}` needs was not found")
    endif()
  endforeach()
endif()

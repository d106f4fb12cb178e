find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS numerics/*.cpp)
add_library(ravine_numerics STATIC ${sources})
target_include_directories(ravine_numerics PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ravine_numerics PUBLIC Ravine::sdk Boost::headers Eigen3::Eigen Threads::Threads)
target_compile_options(ravine_numerics PRIVATE -ffunction-sections -fdata-sections)
ravine_compile_by_folder(ravine_numerics)
# Each of these instantiates much of Eigen.
set_source_files_properties(
  numerics/linalg/decompositions.cpp numerics/linalg/sparse_ldlt.cpp numerics/linalg/sparse_lu.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The SDK's headers, compiled once for all the plugins that have no flags of their own.
if(RAVINE_QUICK_BUILD)
  file(CONFIGURE OUTPUT nothing.cpp CONTENT "")
  add_library(ravine_precompiled OBJECT ${CMAKE_CURRENT_BINARY_DIR}/nothing.cpp)
  target_link_libraries(ravine_precompiled PRIVATE Ravine::sdk)
  target_precompile_headers(ravine_precompiled PRIVATE
    <numeric> <optional> <ravine/plugin.hpp> <ravine/text.hpp>)
endif()

set(RAVINE_PLUGINS "" CACHE STRING "The names of the plugins to build; empty for all")
add_custom_target(ravine_plugins)

# Makes the target plugin-<name> from a folder's manifest and all its sources.
function(ravine_bundle_plugin folder)
  cmake_path(GET folder FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  ravine_add_plugin(${name} TARGET plugin-${name} SOURCES ${sources}
                    MANIFEST ${folder}/plugin.yaml FOLDER ${RAVINE_PLUGIN_DIR}/${name})
  target_link_libraries(plugin-${name} PRIVATE ravine_numerics)
  ravine_compile_by_folder(plugin-${name})
  add_dependencies(ravine_plugins plugin-${name})
endfunction()

# Every folder with a manifest is a plugin. One that needs another library has a CMakeLists.txt,
# which finds the library and calls the function above.
file(GLOB_RECURSE manifests CONFIGURE_DEPENDS plugin.yaml)
foreach(manifest IN LISTS manifests)
  cmake_path(GET manifest PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  if(RAVINE_PLUGINS AND NOT name IN_LIST RAVINE_PLUGINS)
    continue()
  elseif(EXISTS ${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  else()
    ravine_bundle_plugin(${folder})
    if(RAVINE_QUICK_BUILD)
      target_precompile_headers(plugin-${name} REUSE_FROM ravine_precompiled)
      # From a precompiled <string>, GCC 12 takes every long literal for an overflow.
      target_compile_options(plugin-${name} PRIVATE -Wno-array-bounds -Wno-stringop-overflow)
    endif()
  endif()
endforeach()
foreach(name IN LISTS RAVINE_PLUGINS)
  if(NOT TARGET plugin-${name})
    message(FATAL_ERROR "RAVINE_PLUGINS names `${name}`, which is no plugin, or lacks its library")
  endif()
endforeach()

find_package(Catch2 2.13 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(ravine_test_support STATIC ${sources})
target_include_directories(ravine_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ravine_test_support PUBLIC Catch2::Catch2 Ravine::ravine ravine_numerics)
target_compile_definitions(ravine_test_support
  PRIVATE RAVINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RAVINE_BUILD_DIR="${PROJECT_BINARY_DIR}")
# Tests spend their time in the product, and optimising Catch2's macros only slows the build.
target_compile_options(ravine_test_support PUBLIC -O0)

# Makes the program test-<name> from a folder's sources.
function(ravine_add_tests folder)
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test-${name} ${sources})
  target_link_libraries(test-${name} PRIVATE ravine_test_support)
  set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  ravine_compile_by_folder(test-${name})
  add_test(NAME ${name} COMMAND test-${name} --warn NoAssertions)
endfunction()

# The folders mirror the source, and each that has sources is a program. One that needs more than
# that has a CMakeLists.txt of its own.
function(ravine_add_tests_below parent)
  file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true ${parent}/*)
  foreach(folder IN LISTS folders)
    if(EXISTS ${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    elseif(IS_DIRECTORY ${folder} AND NOT folder MATCHES "/support$")
      file(GLOB sources ${folder}/*.cpp)
      if(sources)
        ravine_add_tests(${folder})
      endif()
      ravine_add_tests_below(${folder})
    endif()
  endforeach()
endfunction()
ravine_add_tests_below(${CMAKE_CURRENT_SOURCE_DIR})

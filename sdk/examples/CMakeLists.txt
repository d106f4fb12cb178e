# The examples, as a project of their own:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where Ravine is installed> && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(RavineExamples LANGUAGES C CXX)
include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
endif()
if(NOT TARGET Ravine::ravine)
  find_package(Ravine REQUIRED)
endif()

add_subdirectory(embedding)
add_subdirectory(move-limits)
add_subdirectory(one-plus-one)
if(CMAKE_Fortran_COMPILER)
  add_subdirectory(ten-bar-truss)
endif()

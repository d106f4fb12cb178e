# The extension module of the Python package. `pip install .` builds it as a part of Ravine. As a
# project of its own it takes the finished build in RAVINE_BUILD, which is how `./dev wheel` avoids
# compiling Ravine a second time.
cmake_minimum_required(VERSION 3.25)
if(NOT TARGET Ravine::ravine)
  project(RavinePython LANGUAGES CXX)
  find_package(Ravine REQUIRED PATHS ${RAVINE_BUILD} NO_DEFAULT_PATH)
  install(SCRIPT ${RAVINE_BUILD}/cmake_install.cmake)
endif()

find_package(Boost 1.74 REQUIRED COMPONENTS context)
find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "Ravine needs Python 3.10 or later, with its headers: install python3-dev")
endif()
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_native PRIVATE Ravine::ravine Boost::context)
target_compile_options(_native PRIVATE -Wall -Wextra -Wconversion $<$<BOOL:${RAVINE_WERROR}>:-Werror>)
set_target_properties(_native PROPERTIES UNITY_BUILD ON INSTALL_RPATH "$ORIGIN/lib")
install(TARGETS _native DESTINATION .)
if(RAVINE_NOTICES)
  install(DIRECTORY ${RAVINE_NOTICES}/ DESTINATION share/doc/ravine/libraries)
endif()

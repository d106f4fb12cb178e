cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES C CXX)

include(FetchContent)
FetchContent_Declare(Ravine GIT_REPOSITORY ${RAVINE_URL} GIT_TAG main)
FetchContent_MakeAvailable(Ravine)

set(examples ${ravine_SOURCE_DIR}/sdk/examples)
add_executable(can ${examples}/embedding/can.cpp)
target_link_libraries(can PRIVATE Ravine::ravine)
add_subdirectory(${examples}/one-plus-one one-plus-one)

# Only to make the test quicker.
set(headers <filesystem> <map> <mutex> <ravine/plugin.hpp>)
target_precompile_headers(ravine_host PRIVATE ${headers} <fmt/format.h>)
target_precompile_headers(ravine_numerics PRIVATE ${headers})

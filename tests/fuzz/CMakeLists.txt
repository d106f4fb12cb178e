# libFuzzer targets, which `./dev fuzz` builds and runs. They need clang, and compile the code under
# test again, with sanitizers.
option(RAVINE_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
if(NOT RAVINE_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "RAVINE_FUZZ needs clang: configure a new build folder with CXX=clang++")
endif()

add_compile_options(-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
                    -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

set(formula ${PROJECT_SOURCE_DIR}/plugins/models/formula)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${formula}/*.cpp)
file(GLOB numerics CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/plugins/numerics/factorable/*.cpp)
add_library(fuzzed_formula STATIC ${sources} ${numerics})
target_include_directories(fuzzed_formula
  PUBLIC ${formula} ${PROJECT_SOURCE_DIR}/plugins ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzzed_formula PUBLIC Ravine::sdk)
ravine_compile_by_folder(fuzzed_formula)
if(TARGET PkgConfig::WORKBOOKS)
  target_link_libraries(fuzzed_formula PRIVATE PkgConfig::WORKBOOKS)
  target_compile_definitions(fuzzed_formula PRIVATE RAVINE_WORKBOOKS)
endif()

foreach(name formula table workbook)
  add_executable(fuzz-${name} ${name}.cpp)
  target_link_libraries(fuzz-${name} PRIVATE fuzzed_formula)
endforeach()

find_package(nlohmann_json 3 REQUIRED)
set(command ${PROJECT_SOURCE_DIR}/plugins/models/command)
file(GLOB readers CONFIGURE_DEPENDS ${command}/*.cpp)
list(FILTER readers INCLUDE REGEX "/(columns|numbers|outputs)\\.cpp$")
add_executable(fuzz-output output.cpp ${readers})
target_include_directories(fuzz-output PRIVATE ${PROJECT_SOURCE_DIR}/plugins)
target_link_libraries(fuzz-output PRIVATE Ravine::sdk nlohmann_json::nlohmann_json PkgConfig::PCRE2)

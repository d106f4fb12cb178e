ravine_add_tests(${CMAKE_CURRENT_SOURCE_DIR})
add_subdirectory(${PROJECT_SOURCE_DIR}/sdk/examples examples)

ravine_add_plugin(veteran SOURCES version-1/veteran.c MANIFEST version-1/plugin.yaml)
target_include_directories(veteran BEFORE PRIVATE version-1)
add_dependencies(test-embedding ravine veteran can-c can-cpp tour-cpp move-limits one-plus-one)
if(TARGET can-fortran)
  add_dependencies(test-embedding can-fortran ten-bar-truss)
  target_compile_definitions(test-embedding PRIVATE RAVINE_TEST_FORTRAN)
endif()

find_program(RAVINE_CLANG clang++)
if(RAVINE_CLANG)
  set(template ${PROJECT_SOURCE_DIR}/sdk/templates/method)
  configure_file(${template}/plugin.yaml by-clang/plugin.yaml COPYONLY)
  add_custom_command(OUTPUT by-clang/my-method.so
    COMMAND ${RAVINE_CLANG} -std=c++20 -O1 -shared -fPIC -I${PROJECT_SOURCE_DIR}/sdk/include
            -MD -MF by-clang.d ${template}/plugin.cpp -o by-clang/my-method.so
    DEPENDS ${template}/plugin.cpp DEPFILE by-clang.d VERBATIM)
  add_custom_target(plugin-by-clang DEPENDS by-clang/my-method.so)
  add_dependencies(test-embedding plugin-by-clang)
  target_compile_definitions(test-embedding PRIVATE RAVINE_TEST_CLANG)
endif()

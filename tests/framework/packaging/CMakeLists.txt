# Each script takes the source folder and the build folder.
foreach(name installed debian fetched)
  add_test(NAME packaging-${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(packaging-${name} PROPERTIES LABELS packaging
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER};CMAKE_GENERATOR=${CMAKE_GENERATOR}")
endforeach()

# This one compiles the whole host. Clang does that in half the time, and shows that it can.
find_program(RAVINE_CLANG clang++)
if(RAVINE_CLANG)
  set_property(TEST packaging-fetched PROPERTY ENVIRONMENT_MODIFICATION CXX=set:${RAVINE_CLANG})
endif()
set_tests_properties(packaging-fetched PROPERTIES COST 300)

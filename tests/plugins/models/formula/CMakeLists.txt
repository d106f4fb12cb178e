ravine_add_tests(${CMAKE_CURRENT_SOURCE_DIR})
if(RAVINE_HAS_SUNDIALS)
  target_compile_definitions(test-formula PRIVATE RAVINE_SUNDIALS)
endif()

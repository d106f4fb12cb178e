ravine_add_tests(${CMAKE_CURRENT_SOURCE_DIR})
if(TARGET PkgConfig::WORKBOOKS)
  target_compile_definitions(test-fitting PRIVATE RAVINE_WORKBOOKS)
endif()

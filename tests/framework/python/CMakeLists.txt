# These need PyPI. Without it the test is skipped, and its name says what was left out.
add_test(NAME python-package-wheel-and-pyomo COMMAND ${PROJECT_SOURCE_DIR}/framework/python/jobs test)
set_tests_properties(python-package-wheel-and-pyomo PROPERTIES
  COST 100  # It is the longest, so it starts first.
  LABELS packaging SKIP_RETURN_CODE 77 ENVIRONMENT RAVINE_BUILD=${PROJECT_BINARY_DIR})

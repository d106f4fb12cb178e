// Run files and readings that the tests of the local and the sampling methods share.
#pragma once

#include "support/solve.hpp"

namespace ravine::test {

/// A run file without the final check, so that the status and the cost are the method's own.
inline std::string problem(const std::string& variables, const std::string& objective,
                           const std::string& more = "") {
  return "verify: false\nproblem:\n  variables: {" + variables + "}\n  minimize: " + objective +
         "\n" + more;
}

inline const std::string by_differences = "  derivatives: finite-differences\n";

inline std::string rosenbrock(const std::string& more = "") {
  return problem("x: {start: -1.2}, y: {start: 1}", "100*(y - x^2)^2 + (1 - x)^2", more);
}

/// Its five variables are coupled, and its minimum is 0 at (1, 2, 3, 4, 5).
inline std::string coupled_quadratic() {
  return problem("x: {size: 5, start: 0}",
                 "sum(i = 1..5, i*(x[i] - i)^2) + sum(i = 1..4, (x[i] + x[i + 1] - 2*i - 1)^2)");
}

inline const Value& finding(const Result& result, std::string_view key) {
  return result.stages.at(0).findings[key];
}

}  // namespace ravine::test

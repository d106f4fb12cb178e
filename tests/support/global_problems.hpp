// Run files for the tests of the global methods. Each has its minimum by construction.
#pragma once

#include <string>

namespace ravine::test {

/// A black box on [-5, 5]ⁿ. Its formula may use z, which is x shifted, and r, which is z reflected
/// in a slanted plane. That keeps lengths, and couples all the variables.
inline std::string landscape(int n, const std::string& formula, const std::string& more = "") {
  const std::string size = std::to_string(n);
  return "problem:\n  derivatives: finite-differences\n"
         "  variables: {x: {size: " +
         size +
         ", lower: -5, upper: 5}}\n"
         "  constants: {n: " +
         size +
         "}\n"
         "  let:\n"
         "    z[i = 1..n]: x[i] - 3*sin(2*i)\n"
         "    along: sum(i = 1..n, sqrt(i)*z[i])/(n*(n + 1)/2)\n"
         "    r[i = 1..n]: z[i] - 2*sqrt(i)*along\n"
         "  minimize: " +
         formula + "\n" + more;
}

inline const std::string ellipsoid = "sum(i = 1..n, 10^(6*(i - 1)/(n - 1))*r[i]^2)";
inline const std::string kinks = "sum(i = 1..n, i*abs(r[i]))";
inline const std::string terraces = "sum(i = 1..n, i*round(3*r[i])^2)";
inline const std::string ripples = "sum(i = 1..n, r[i]^2 + 8 - 8*cos(5*r[i]))";
inline const std::string separable_ripples = "sum(i = 1..n, abs(z[i]) + 8 - 8*cos(5*z[i]))";
/// A narrow well at z = 0, deeper than the wide one in the middle of the box.
inline const std::string two_wells = "min(1 + sum(i = 1..n, x[i]^2), 1.5*sum(i = 1..n, z[i]^2))";

inline std::string chase(double target, int evaluations) {
  return "budget: {target: " + std::to_string(target) +
         ", evaluations: " + std::to_string(evaluations) + "}\n";
}

/// The integer 5 and the value 1.6 leave y = 2.5, for a least cost of 18.9.
inline const std::string mixed = R"(
problem:
  derivatives: finite-differences
  variables:
    k: {type: integer, lower: 1, upper: 40}
    t: {values: [0.1, 0.25, 0.4, 1, 1.6, 6.3, 25]}
    y: [0.5, 3]
  minimize: 2*k + 4*t + y
  subject_to: [k*t*y >= 20]
)";

}  // namespace ravine::test

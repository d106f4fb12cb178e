// A problem with its start on a point whose nature is known.
#pragma once

#include "support/solve.hpp"

namespace ravine::test {

struct Spot {
  std::string variables;
  std::string goal;        ///< The rest of the problem, with "; " between its keys.
  std::string words = "";  ///< That the message must have.
};

inline std::string run_file_at(const Spot& spot, bool black_box) {
  std::string goal = spot.goal;
  for (auto at = goal.find("; "); at != std::string::npos; at = goal.find("; ")) {
    goal.replace(at, 2, "\n  ");
  }
  return "verify: false\nproblem:\n  variables: {" + spot.variables + "}\n  " + goal +
         (black_box ? "\n  derivatives: finite-differences\n" : "\n");
}

inline std::string at(const std::string& x) { return "x: {start: " + x + "}"; }
inline std::string at(const std::string& x, const std::string& y) {
  return at(x) + ", y: {start: " + y + "}";
}

inline Result check(const Spot& spot, bool black_box = false) {
  return solve(run_file_at(spot, black_box), "verify");
}

/// Of the constraints and bounds that a check lists as active, by name.
inline std::map<std::string, double> multipliers_in(const Value& findings) {
  std::map<std::string, double> multipliers;
  for (const Value& row : findings["active"].items()) {
    multipliers[row["name"].text()] = row["multiplier"].number();
  }
  return multipliers;
}

}  // namespace ravine::test

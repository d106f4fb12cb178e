// Ipopt, called directly, on a problem whose derivatives are written by hand.
#pragma once

#include <cstddef>
#include <ravine/point.hpp>
#include <vector>

namespace ravine::bench {

/// Each function is a sum of terms in one or two variables, a and b.
struct HandWritten {
  struct Jet {
    double value, da = 0, db = 0, daa = 0, dab = 0, dbb = 0;
  };
  struct Term {
    int row;  ///< -1 for the objective.
    double factor;
    int a;
    Jet (*function)(double a, double b) = nullptr;  ///< Null for a itself.
    int b = -1;                                     ///< Greater than a, if there is one.
  };

  /// Each returns the number of what it adds.
  int add_variable(double start, double lower = -infinity, double upper = infinity);
  int add_row(double lower, double upper);

  Vector starts, lowers, uppers, row_lowers, row_uppers;
  std::vector<Term> terms;
};

/// The minimum that Ipopt finds with its default options.
double solve_with_ipopt(const HandWritten& problem);

}  // namespace ravine::bench

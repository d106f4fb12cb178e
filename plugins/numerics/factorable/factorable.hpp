// A problem's functions as sums of elementary factors: see <ravine/factorable.h>.
#pragma once

#include <ravine/factorable.h>

#include <optional>
#include <ravine/problem.hpp>
#include <vector>

#include "numerics/factorable/interval.hpp"

namespace ravine {

struct Factor {
  enum class Kind : std::int32_t {
    variable = RAVINE_FACTOR_VARIABLE,
    sum = RAVINE_FACTOR_SUM,
    product = RAVINE_FACTOR_PRODUCT,
    power = RAVINE_FACTOR_POWER,
    exp = RAVINE_FACTOR_EXP,
    log = RAVINE_FACTOR_LOG,
    max = RAVINE_FACTOR_MAX,
    opaque = RAVINE_FACTOR_OPAQUE,
  };

  Kind kind = Kind::variable;
  double constant = 0;
  std::vector<std::size_t> operands{};
  Vector weights{};

  auto operator<=>(const Factor&) const = default;

  bool is_univariate() const {
    return kind == Kind::power || kind == Kind::exp || kind == Kind::log;
  }
  /// Of a univariate factor.
  double value_at(double a) const;
  double slope_at(double a) const;
  /// Its values while each factor is in its range. The whole line for a variable.
  Interval range(const Box& ranges) const;
};

struct Factorable {
  std::size_t variable_count = 0;
  std::vector<Factor> factors;  ///< The variables come first, and operands before their uses.
  std::size_t objective = 0;
  std::vector<std::size_t> constraints;

  /// Of all the factors. NaN for an opaque one, and for all that depend on it.
  Vector values(std::span<const double> x) const;
  /// Of all the factors, while the variables, which are the first items of `box`, are in theirs.
  Box ranges(Box box) const;
  std::size_t add(Factor factor);
};

/// Over the stage's own variables. Each constraint is the stage's times some positive number.
/// None unless the problem is made of formulas alone.
std::optional<Factorable> factorable_form(const Problem& problem);

/// The variables' bounds.
Box box_of(const Problem& problem);

}  // namespace ravine

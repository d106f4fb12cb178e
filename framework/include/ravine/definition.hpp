// A problem put together from functions of the embedding program.
#pragma once

#include <functional>
#include <optional>
#include <ravine/shape.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ravine {

/// The variables' values, in the order in which they were added.
using Values = std::span<const double>;

/// A function that returns NaN says "no value here". One that throws ends the run, and its
/// exception comes out of Solver::run. Derivatives are used if every function has them; if any
/// lacks them, all come from differences.
class Definition {
 public:
  using Scalar = std::function<double(Values x)>;
  /// Fills a gradient, the residuals, or their Jacobian row after row. Slopes begin as zeros.
  using Array = std::function<void(Values x, std::span<double> out)>;

  /// Such as `{"r", 1, 20}`, or `{.name = "n", .lower = 12, .upper = 60, .integer = true}`.
  Definition& variable(Variable variable) {
    shape_.variables.push_back(std::move(variable));
    return *this;
  }
  /// `name[1]` ... `name[size]`, each like `each`.
  Definition& vector(const Variable& each, std::size_t size) {
    shape_.add_vector(each, size);
    return *this;
  }

  // The goal. A later one takes the place of an earlier.
  Definition& minimize(Scalar f, Array gradient = {}) {
    return goal(0, 0, {as_array(std::move(f)), std::move(gradient)});
  }
  Definition& maximize(Scalar f, Array gradient = {}) {
    return goal(RAVINE_MAXIMIZE, 0, {as_array(std::move(f)), std::move(gradient)});
  }
  /// Minimises the sum of their squares.
  Definition& residuals(std::size_t count, Array r, Array jacobian = {}) {
    return goal(0, count, {std::move(r), std::move(jacobian)});
  }
  /// Residuals that must all vanish.
  Definition& equations(std::size_t count, Array r, Array jacobian = {}) {
    return goal(RAVINE_EQUATIONS, count, {std::move(r), std::move(jacobian)});
  }

  /// g(x) <= 0
  Definition& inequality(std::string name, Scalar g, Array gradient = {}) {
    return constraint({std::move(name), false}, {as_array(std::move(g)), std::move(gradient)});
  }
  /// h(x) == 0
  Definition& equality(std::string name, Scalar h, Array gradient = {}) {
    return constraint({std::move(name), true}, {as_array(std::move(h)), std::move(gradient)});
  }

  // The next three describe the goal or the constraint that was given last.
  /// It depends on these variables alone, counted from 0, and its gradient has one slope for each,
  /// in this order. If it has no gradient, this makes differences cheap.
  Definition& uses(std::vector<std::size_t> variables) { return each_uses({std::move(variables)}); }
  /// The same for each residual or equation. Their Jacobian has these slopes, row after row.
  Definition& each_uses(std::vector<std::vector<std::size_t>> variables) {
    last().uses = std::move(variables);
    return *this;
  }
  /// Promises that it, or each residual, is linear, convex or concave.
  Definition& form(Form promised) {
    last().form = promised;
    return *this;
  }
  /// Lists the pairs of variables, such as {3, 3} and {3, 4}, by which some function has a second
  /// derivative. It makes Hessians cheap, which come from differences.
  Definition& couplings(std::vector<std::pair<std::size_t, std::size_t>> pairs) {
    couplings_ = std::move(pairs);
    return *this;
  }

  /// Says that the functions may be called from several threads at once.
  Definition& concurrent() {
    shape_.flags |= RAVINE_CONCURRENT;
    return *this;
  }

 private:
  friend class Solver;

  struct Function {
    Array values;
    Array derivatives;
    std::optional<std::vector<std::vector<std::size_t>>> uses{};
    Form form = Form::general;
  };

  Function& last() { return is_goal_last_ ? goal_ : constraints_.back(); }

  static Array as_array(Scalar f) {
    return [f = std::move(f)](Values x, std::span<double> out) { out[0] = f(x); };
  }
  Definition& goal(std::uint32_t flags, std::size_t residual_count, Function function) {
    shape_.flags = (shape_.flags & RAVINE_CONCURRENT) | flags;
    shape_.residual_count = residual_count;
    goal_ = std::move(function);
    is_goal_last_ = true;
    return *this;
  }
  Definition& constraint(Constraint constraint, Function function) {
    shape_.constraints.push_back(std::move(constraint));
    constraints_.push_back(std::move(function));
    is_goal_last_ = false;
    return *this;
  }

  Shape shape_;
  Function goal_;
  std::vector<Function> constraints_;
  bool is_goal_last_ = true;
  std::optional<std::vector<std::pair<std::size_t, std::size_t>>> couplings_;
};

}  // namespace ravine

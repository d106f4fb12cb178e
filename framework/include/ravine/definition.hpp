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
/// lacks them, all come from differences, unless `difference_the_rest` is called.
class Definition {
 public:
  using Scalar = std::function<double(Values x)>;
  /// Fills a gradient, the residuals, or their Jacobian row after row. Slopes begin as zeros.
  using Array = std::function<void(Values x, std::span<double> out)>;
  /// Fills both. `slopes` is empty unless they are wanted.
  using Joint = std::function<void(Values x, std::span<double> values, std::span<double> slopes)>;

  /// A function in any of its forms. `with_gradient`, `with_jacobian` and `in_batches` make these.
  struct Callback {
    Array values{};
    Array derivatives{};
    Joint joint{};  ///< In place of those two.
    bool is_batched = false;
  };

  /// Such as `{"mass"}`, or `{.name = "range", .maximize = true, .scale = 100}`.
  struct NamedCriterion {
    std::string name;
    bool maximize = false;
    double weight = 1;
    double scale = 0;  ///< A typical size, by which it is divided. 0 for none.
  };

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
  Definition& minimize(Callback f) { return goal(0, 0, std::move(f)); }
  Definition& minimize(Scalar f, Array gradient = {}) {
    return minimize(Callback{as_array(std::move(f)), std::move(gradient)});
  }
  Definition& maximize(Callback f) { return goal(RAVINE_MAXIMIZE, 0, std::move(f)); }
  Definition& maximize(Scalar f, Array gradient = {}) {
    return maximize(Callback{as_array(std::move(f)), std::move(gradient)});
  }
  /// Minimises the sum of their squares.
  Definition& residuals(std::size_t count, Callback r) { return goal(0, count, std::move(r)); }
  Definition& residuals(std::size_t count, Array r, Array jacobian = {}) {
    return residuals(count, Callback{std::move(r), std::move(jacobian)});
  }
  /// Residuals that are a model's misses of measurements. The result has standard errors.
  Definition& fit(std::size_t count, Callback r) { return goal(RAVINE_FIT, count, std::move(r)); }
  Definition& fit(std::size_t count, Array r, Array jacobian = {}) {
    return fit(count, Callback{std::move(r), std::move(jacobian)});
  }
  /// Residuals that must all vanish.
  Definition& equations(std::size_t count, Callback r) {
    return goal(RAVINE_EQUATIONS, count, std::move(r));
  }
  Definition& equations(std::size_t count, Array r, Array jacobian = {}) {
    return equations(count, Callback{std::move(r), std::move(jacobian)});
  }
  /// Several goals, of which `f` gives one value each.
  Definition& criteria(const std::vector<NamedCriterion>& list, Callback f) {
    goal(0, 0, std::move(f));
    for (const NamedCriterion& c : list) {
      shape_.outputs.push_back(c.name);
      shape_.criteria.push_back({c.maximize ? -1.0 : 1.0, c.weight, c.scale});
    }
    return *this;
  }
  Definition& criteria(const std::vector<NamedCriterion>& list, Array f, Array jacobian = {}) {
    return criteria(list, Callback{std::move(f), std::move(jacobian)});
  }

  /// g(x) <= 0
  Definition& inequality(std::string name, Callback g) {
    return constraints({Constraint{std::move(name), false}}, std::move(g));
  }
  Definition& inequality(std::string name, Scalar g, Array gradient = {}) {
    return inequality(std::move(name), Callback{as_array(std::move(g)), std::move(gradient)});
  }
  /// h(x) == 0
  Definition& equality(std::string name, Callback h) {
    return constraints({Constraint{std::move(name), true}}, std::move(h));
  }
  Definition& equality(std::string name, Scalar h, Array gradient = {}) {
    return equality(std::move(name), Callback{as_array(std::move(h)), std::move(gradient)});
  }
  /// Several from one function, such as `{{"stress"}, {.name = "balance", .equality = true}}`.
  Definition& constraints(const std::vector<Constraint>& list, Callback g) {
    shape_.constraints.insert(shape_.constraints.end(), list.begin(), list.end());
    constraints_.push_back({std::move(g), list.size()});
    is_goal_last_ = false;
    return *this;
  }
  Definition& constraints(const std::vector<Constraint>& list, Array g, Array jacobian = {}) {
    return constraints(list, Callback{std::move(g), std::move(jacobian)});
  }

  /// Uses the derivatives that were given, and differences only the functions that have none. Those
  /// calls, two for each variable, count as part of one gradient, so the functions should be cheap.
  Definition& difference_the_rest() {
    differences_the_rest_ = true;
    return *this;
  }

  // The next three describe the goal or the constraint that was given last.
  /// It depends on these variables alone, counted from 0, and its gradient has one slope for each,
  /// in this order. If it has no gradient, this makes differences cheap.
  Definition& uses(std::vector<std::size_t> variables) { return each_uses({std::move(variables)}); }
  /// The same for each row of a function that has several. Their Jacobian has these slopes, row
  /// after row.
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
    Callback callback{};
    std::size_t height = 1;  ///< Of constraints. The shape has that of the goal.
    std::optional<std::vector<std::vector<std::size_t>>> uses{};
    Form form = Form::general;
  };

  Function& last() { return is_goal_last_ ? goal_ : constraints_.back(); }

  static Array as_array(Scalar f) {
    return [f = std::move(f)](Values x, std::span<double> out) { out[0] = f(x); };
  }
  Definition& goal(std::uint32_t flags, std::size_t residual_count, Callback callback) {
    shape_.flags = (shape_.flags & RAVINE_CONCURRENT) | flags;
    shape_.residual_count = residual_count;
    shape_.outputs.clear();
    shape_.criteria.clear();
    goal_ = {std::move(callback)};
    is_goal_last_ = true;
    return *this;
  }

  Shape shape_;
  Function goal_;
  std::vector<Function> constraints_;
  bool is_goal_last_ = true;
  bool differences_the_rest_ = false;
  std::optional<std::vector<std::pair<std::size_t, std::size_t>>> couplings_;
};

/// One function that returns a value and fills its gradient, unless that is empty.
inline Definition::Callback with_gradient(
    std::function<double(Values x, std::span<double> gradient)> f) {
  return {.joint = [f = std::move(f)](Values x, std::span<double> value,
                                      std::span<double> gradient) { value[0] = f(x, gradient); }};
}

/// One function that fills several values and their Jacobian, unless that is empty.
inline Definition::Callback with_jacobian(Definition::Joint f) { return {.joint = std::move(f)}; }

/// Functions that take many points, one after another, and fill their answers in the same order.
inline Definition::Callback in_batches(Definition::Array values,
                                       Definition::Array derivatives = {}) {
  return {.values = std::move(values), .derivatives = std::move(derivatives), .is_batched = true};
}

}  // namespace ravine

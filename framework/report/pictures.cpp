#include "report/pictures.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "config/variables.hpp"
#include "report/fit_picture.hpp"
#include "report/page.hpp"

namespace ravine::host {
namespace {

constexpr double seconds_for_slices = 3;
constexpr std::size_t most_equalities = 3;

struct TakeAll final : Receiver {
  bool receive(std::size_t /*batch*/, std::size_t /*count*/) override { return true; }
};

/// The nodes along an axis, each moved to a value that the variable may take.
Vector allowed_nodes(Variable variable, const Axis& axis, std::size_t count) {
  Vector nodes = evenly_spaced(axis.from, axis.to, count);
  for (double& node : nodes) {
    variable.start = node;
    settle(variable);
    node = variable.start;
  }
  return nodes;
}

/// Folds an inequality into `worst`, which is positive where any is broken. Each is measured by
/// its typical size, so that the border, which is interpolated, does not follow the grid's cells.
void fold_inequality(const Vector& values, double tolerance, Vector& worst) {
  Vector sizes;
  for (const double value : values) {
    if (std::isfinite(value) && value != 0) sizes.push_back(std::abs(value));
  }
  if (sizes.empty()) return;
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  worst.resize(values.size(), not_a_number);
  for (std::size_t p = 0; p < values.size(); ++p)
    worst[p] = std::fmax(worst[p], (values[p] - tolerance) / *middle);
}

}  // namespace

Pictures::Pictures(UserProblem& problem, Vector answer, Vector tolerances)
    : model_(problem.model()),
      is_formulas_alone_(!problem.has_model()),
      whole_(problem.shape()),
      called_(model_),
      serial_(called_.problem()),
      evaluator_(problem.complete(serial_)),
      point_(Layout(whole_.raw()), 1),
      answer_(std::move(answer)),
      tolerances_(std::move(tolerances)) {}

bool Pictures::evaluate(const Vector& x) {
  std::copy(x.begin(), x.end(), point_.x(0).begin());
  *point_->status = RAVINE_POINT_OK;
  TakeAll receiver;
  return evaluator_.evaluate({&*point_, 1}, receiver) == RAVINE_OK &&
         *point_->status == RAVINE_POINT_OK && std::isfinite(*point_->objective);
}

/// The least of a few, as the first call may set things up, and any may be held up.
double Pictures::seconds_per_call() {
  double least = infinity;
  for (int call = 0; call < 3; ++call) {
    const auto start = std::chrono::steady_clock::now();
    evaluate(answer_);
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    least = std::min(least, took.count());
  }
  return least;
}

Value Pictures::slice(const std::vector<Axis>& axes, std::size_t side) {
  const Shape& shape = whole_.shape();
  std::vector<Vector> nodes;
  Value names = Value::list();
  for (const Axis& axis : axes) {
    nodes.push_back(allowed_nodes(shape.variables[axis.variable], axis, side));
    names.add(shape.variables[axis.variable].name);
  }
  const std::size_t count = axes.size() == 1 ? side : side * side;
  const double sign = (shape.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1;
  Vector objective(count, not_a_number);
  std::vector<Vector> constraints(shape.constraints.size(), objective);
  Vector x = answer_;
  for (std::size_t p = 0; p < count; ++p) {
    for (std::size_t k = 0; k < axes.size(); ++k)
      x[axes[k].variable] = nodes[k][k == 0 ? p % side : p / side];
    if (!evaluate(x)) continue;
    objective[p] = sign * *point_->objective;
    for (std::size_t j = 0; j < constraints.size(); ++j) constraints[j][p] = point_->constraints[j];
  }

  Vector worst;
  Value equalities = Value::list();
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    if (!shape.constraints[j].equality) {
      fold_inequality(constraints[j], tolerances_[j], worst);
    } else if (equalities.items().size() < most_equalities) {
      equalities.add(brief(constraints[j]));
    }
  }
  return Value::map({{"names", names},
                     {"side", side},
                     {"objective", brief(objective)},
                     {"broken", brief(worst)},
                     {"equalities", equalities}});
}

Value Pictures::slices(const std::vector<Axis>& axes) {
  if (axes.empty()) return {};
  const double calls = seconds_for_slices / seconds_per_call();
  Value grids;
  if (axes.size() == 1) {
    constexpr double fewest = 41;
    if (calls >= fewest) grids.add(slice(axes, static_cast<std::size_t>(std::min(calls, 801.0))));
    return grids;
  }
  const Shape& shape = whole_.shape();
  const auto equalities =
      static_cast<double>(std::count_if(shape.constraints.begin(), shape.constraints.end(),
                                        [](const auto& c) { return c.equality; }));
  const double layers = 2 + std::min<double>(equalities, most_equalities);
  const auto pairs = static_cast<double>(axes.size() * (axes.size() - 1)) / 2;
  constexpr double numbers_on_page = 130'000;
  constexpr double numbers_in_memory = 1e7;
  const double nodes =
      std::min({calls / pairs, numbers_on_page / (pairs * layers),
                numbers_in_memory / static_cast<double>(1 + shape.constraints.size())});
  const auto side = static_cast<std::size_t>(std::min(std::sqrt(nodes), 161.0));
  constexpr std::size_t coarsest = 15;
  for (std::size_t a = 0; side >= coarsest && a < axes.size(); ++a) {
    for (std::size_t b = a + 1; b < axes.size(); ++b) grids.add(slice({axes[a], axes[b]}, side));
  }
  return grids;
}

Value Pictures::fit() {
  if ((whole_.shape().flags & RAVINE_FIT) == 0 || !evaluate(answer_)) return {};
  return fit_picture(is_formulas_alone_ ? &model_ : nullptr, answer_,
                     {point_->residuals, whole_.shape().residual_count});
}

}  // namespace ravine::host

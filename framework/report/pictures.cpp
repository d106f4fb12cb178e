#include "report/pictures.hpp"

#include <ravine/fit.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "config/variables.hpp"
#include "report/page.hpp"

namespace ravine::host {
namespace {

constexpr double seconds_for_slices = 3;
constexpr std::size_t most_equalities = 3;
constexpr std::size_t most_fit_rows = 5'000;
constexpr std::size_t most_responses = 24;

struct TakeAll final : Receiver {
  bool receive(std::size_t /*batch*/, std::size_t /*count*/) override { return true; }
};

Vector evenly_spaced(double from, double to, std::size_t count) {
  Vector values(count);
  for (std::size_t i = 0; i < count; ++i)
    values[i] = std::lerp(from, to, static_cast<double>(i) / static_cast<double>(count - 1));
  return values;
}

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

/// Draws one response of a fit, from at most `most` of its rows.
class ResponsePicture {
 public:
  ResponsePicture(const double* residuals, std::size_t rows, std::size_t most)
      : rows_(rows), most_(most), page_(Value::map({{"rows", rows}})) {
    page_.set("residuals", some_rows(residuals));
  }

  /// Adds both sides of the formula in each row, and with one predictor a curve between the rows.
  void add_sides(const ravine_problem* rows, const ravine_fit& fit, const Vector& x) {
    Vector observed(rows_);
    Vector fitted(rows_);
    if (fit.observe(rows, x.data(), observed.data()) != RAVINE_OK ||
        fit.predict(rows, x.data(), rows_, fit.predictors, fitted.data()) != RAVINE_OK)
      return;
    page_.set("observed_name", fit.observed_name);
    page_.set("observed", some_rows(observed.data()));
    page_.set("fitted", some_rows(fitted.data()));
    if (fit.predictor_count != 1) return;

    const double* column = fit.predictors[0];
    Vector along = nodes_along(column);
    Vector curve = predict(rows, fit, x, along);
    // A column that is an index has no values between its rows.
    if (2 * std::ranges::count_if(curve, [](double y) { return std::isnan(y); }) >
        std::ssize(curve)) {
      along = some_of(column);
      std::ranges::sort(along);
      curve = predict(rows, fit, x, along);
    }
    page_.set("predictor", Value::map({{"name", fit.predictor_names[0]},
                                       {"values", some_rows(column)},
                                       {"along", brief(along)},
                                       {"curve", brief(curve)}}));
  }

  Value& page() { return page_; }

 private:
  Vector some_of(const double* values) const {
    Vector kept;
    for (std::size_t i = 0; i < rows_; ++i) {
      if (is_among_evenly_spaced(i, rows_, most_)) kept.push_back(values[i]);
    }
    return kept;
  }
  Value some_rows(const double* values) const { return brief(some_of(values)); }

  Vector nodes_along(const double* column) const {
    constexpr std::size_t nodes = 400;
    const auto [low, high] = std::minmax_element(column, column + rows_);
    return evenly_spaced(*low, *high, nodes);
  }

  static Vector predict(const ravine_problem* rows, const ravine_fit& fit, const Vector& x,
                        const Vector& along) {
    const double* const predictors = along.data();
    Vector curve(along.size(), not_a_number);
    fit.predict(rows, x.data(), along.size(), &predictors, curve.data());
    return curve;
  }

  std::size_t rows_;
  std::size_t most_;
  Value page_;
};

}  // namespace

Pictures::Pictures(UserProblem& problem, Vector answer, double tolerance)
    : model_(problem.model()),
      is_formulas_alone_(!problem.has_model()),
      whole_(problem.shape()),
      serial_(model_),
      evaluator_(problem.complete(serial_)),
      point_(Layout(whole_.raw()), 1),
      answer_(std::move(answer)),
      tolerance_(tolerance) {}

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
      fold_inequality(constraints[j], tolerance_, worst);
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
  const std::size_t rows = whole_.shape().residual_count;
  if ((whole_.shape().flags & RAVINE_FIT) == 0 || !evaluate(answer_)) return {};
  const auto offered = [&](const char* name, std::uint32_t revision) {
    return is_formulas_alone_ && model_.extension != nullptr
               ? model_.extension(&model_, name, revision)
               : nullptr;
  };
  const ravine_fit_response only{
      "", 0, &model_,
      static_cast<const ravine_fit*>(offered(RAVINE_FIT_SIDES, RAVINE_FIT_SIDES_REVISION))};
  const auto* all = static_cast<const ravine_fit_responses*>(
      offered(RAVINE_FIT_RESPONSES, RAVINE_FIT_RESPONSES_REVISION));
  const auto responses =
      all != nullptr ? std::span(all->responses, all->count) : std::span(&only, 1);

  const std::size_t shown = std::min(responses.size(), most_responses);
  Value pages = Value::list();
  for (const ravine_fit_response& response : responses.first(shown)) {
    ResponsePicture picture(point_->residuals + response.first_residual,
                            all != nullptr ? response.rows->residual_count : rows,
                            most_fit_rows / shown);
    if (response.sides != nullptr) picture.add_sides(response.rows, *response.sides, answer_);
    picture.page().set("title", response.title);
    pages.add(std::move(picture.page()));
  }
  return Value::map({{"count", responses.size()}, {"responses", std::move(pages)}});
}

}  // namespace ravine::host

#include "report/fit_picture.hpp"

#include <ravine/fit.h>

#include <algorithm>
#include <cmath>
#include <ravine/structure.hpp>

#include "evaluation/batch.hpp"
#include "report/page.hpp"

namespace ravine::host {
namespace {

constexpr std::size_t most_fit_rows = 5'000;
constexpr std::size_t most_responses = 24;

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
    const bool is_logarithmic = spans_decades(column);
    Vector along = nodes_along(column, is_logarithmic);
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
                                       {"log", is_logarithmic},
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

  /// Whether most rows would crowd at the foot of a linear axis, as those of a frequency sweep do.
  bool spans_decades(const double* column) const {
    constexpr double foot = 0.1;
    constexpr double least_ratio = 99;
    const auto [low, high] = std::ranges::minmax(std::span(column, rows_));
    const auto crowded =
        std::count_if(column, column + rows_, [top = foot * high](double t) { return t <= top; });
    return low > 0 && high > least_ratio * low && 2 * static_cast<std::size_t>(crowded) >= rows_;
  }

  Vector nodes_along(const double* column, bool is_logarithmic) const {
    constexpr std::size_t nodes = 400;
    const auto [low, high] = std::ranges::minmax(std::span(column, rows_));
    if (!is_logarithmic) return evenly_spaced(low, high, nodes);
    Vector along = evenly_spaced(std::log(low), std::log(high), nodes);
    for (double& t : along) t = std::clamp(std::exp(t), low, high);
    return along;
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

Vector evenly_spaced(double from, double to, std::size_t count) {
  Vector values(count);
  for (std::size_t i = 0; i < count; ++i)
    values[i] = std::lerp(from, to, static_cast<double>(i) / static_cast<double>(count - 1));
  return values;
}

Value fit_picture(const ravine_problem* formulas, const Vector& inputs,
                  std::span<const double> residuals) {
  const auto offered = [&](const char* name, std::uint32_t revision) {
    return formulas != nullptr ? extension_of(*formulas, name, revision) : nullptr;
  };
  const ravine_fit_response only{
      "", 0, formulas,
      static_cast<const ravine_fit*>(offered(RAVINE_FIT_SIDES, RAVINE_FIT_SIDES_REVISION))};
  const auto* all = static_cast<const ravine_fit_responses*>(
      offered(RAVINE_FIT_RESPONSES, RAVINE_FIT_RESPONSES_REVISION));
  const auto responses =
      all != nullptr ? std::span(all->responses, all->count) : std::span(&only, 1);

  const std::size_t shown = std::min(responses.size(), most_responses);
  Value pages = Value::list();
  for (const ravine_fit_response& response : responses.first(shown)) {
    ResponsePicture picture(&residuals[response.first_residual],
                            all != nullptr ? response.rows->residual_count : residuals.size(),
                            most_fit_rows / shown);
    if (response.sides != nullptr) picture.add_sides(response.rows, *response.sides, inputs);
    picture.page().set("title", response.title);
    pages.add(std::move(picture.page()));
  }
  return Value::map({{"count", responses.size()}, {"responses", std::move(pages)}});
}

Value fit_picture(const ravine_problem& formulas, const Vector& inputs) {
  if ((formulas.flags & RAVINE_FIT) == 0) return {};
  OwnedBatch point(Layout(formulas), 1);
  std::ranges::copy(inputs, point.x(0).begin());
  *point->status = RAVINE_POINT_OK;
  if (formulas.evaluate(&formulas, &*point) != RAVINE_OK || *point->status != RAVINE_POINT_OK)
    return {};
  return fit_picture(&formulas, inputs, {point->residuals, formulas.residual_count});
}

}  // namespace ravine::host

#include "hinted_fit.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/fitting/lack_of_fit.hpp"
#include "numerics/linalg/algebra.hpp"

namespace ravine {
namespace {

/// Elementary operations for one search, which a processor does in about a second. It is not timed,
/// so that the answer is the same on every machine.
constexpr double affordable_operations = 3e9;
constexpr std::size_t fewest_evaluations = 500;
/// A draw computes each step of the formula several times over, for a few dozen rows.
constexpr double work_in_drawn_step = 3000;
constexpr double most_drawn_steps = 500;
/// A fit that is right to six digits of the data's spread has no better basin to find.
constexpr double exact_share = 1e-12;
/// A fast wave that was missed looks like noise too, so a fit must leave less than this share.
constexpr double doubtful_share = 0.75;

void check(ravine_code code) {
  if (code == RAVINE_STOP) throw Stopped{};
  if (code != RAVINE_OK) throw Broken("the model's hints for a fit failed");
}

}  // namespace

HintedFit::HintedFit(Stage& stage, const ravine_fit_hints& hints,
                     const ravine_fit_statistics& statistics)
    : stage_(stage),
      problem_(stage.problem()),
      hints_(hints),
      statistics_(statistics),
      reserve_(stage.budget_left() / 2) {
  const std::size_t whole = problem_.origin()->variable_count;
  for (std::size_t t = 0; t < hints.term_count; ++t) {
    Marks term(problem_.size());
    for (std::size_t i = 0; i < term.size(); ++i) {
      term[i] = hints.terms[t * whole + problem_.origin_index(i)] != 0;
    }
    if (std::find(term.begin(), term.end(), true) != term.end()) terms_.push_back(std::move(term));
  }
  constexpr double overhead = 1e4;
  const auto n = static_cast<double>(problem_.size());
  const double in_row = n * (n + 10) + 8 * hints.operations;
  evaluation_work_ = overhead + static_cast<double>(hints.sample_rows) * in_row;
  draw_work_ = work_in_drawn_step * std::min(hints.operations, most_drawn_steps) *
               static_cast<double>(statistics.response_count);
}

double HintedFit::unexplained(double objective) const {
  return objective / statistics_.constant_objective *
         static_cast<double>(problem_.residual_count()) / static_cast<double>(hints_.sample_rows);
}

bool HintedFit::is_exact(double objective) const {
  return objective == 0 || unexplained(objective) <= exact_share;
}

bool HintedFit::is_convincing(Point point) const {
  return !(unexplained(point.objective) > doubtful_share) && leaves_only_noise(std::move(point));
}

Vector HintedFit::draw_freely(const Vector& x, const Marks& kept, std::uint64_t seed) const {
  Vector whole = problem_.origin_point(x);
  std::vector<std::uint8_t> held(whole.size(), 1);
  for (std::size_t i = 0; i < x.size(); ++i) held[problem_.origin_index(i)] = kept[i] ? 1 : 0;
  check(hints_.draw(&hints_, seed, held.data(), whole.data()));
  Vector drawn(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) drawn[i] = whole[problem_.origin_index(i)];
  return drawn;
}

/// Not on a bound, where many formulas are degenerate.
double HintedFit::within_bounds(std::size_t i, double drawn) {
  const double lower = problem_.lower()[i];
  const double upper = problem_.upper()[i];
  if (-drawn > lower && -drawn < upper) return -drawn;
  const double share = stage_.random().uniform();
  if (std::isfinite(upper - lower)) {
    return lower > 0 ? lower * std::pow(upper / lower, share) : std::lerp(lower, upper, share);
  }
  const double bound = std::isfinite(lower) ? lower : std::isfinite(upper) ? upper : 0;
  return bound +
         (std::isfinite(upper) ? -share : share) * std::max(std::abs(bound), problem_.scale()[i]);
}

/// A value that has to be moved inside its bounds is then kept, and the others are drawn to suit
/// it.
Vector HintedFit::draw(Vector x, Marks kept) {
  ++draws_;
  const std::uint64_t seed = stage_.random().bits();
  for (;;) {
    x = draw_freely(x, kept, seed);
    bool moved = false;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const bool inside = x[i] >= problem_.lower()[i] && x[i] <= problem_.upper()[i];
      if (kept[i] || (inside && std::isfinite(x[i]))) continue;
      x[i] = within_bounds(i, x[i]);
      kept[i] = parameter(i).is_linear == 0;
      moved = moved || kept[i];
    }
    if (!moved) return problem_.clamp(std::move(x));
  }
}

Point HintedFit::evaluate(Vector x, bool with_loss) {
  ++evaluations_;
  const std::size_t rows = hints_.sample_rows;
  if (rows == problem_.residual_count() && (with_loss || !has_loss())) {
    return problem_.evaluate(std::move(x), Want::residual_jacobian);
  }
  ++sample_evaluations_;
  stage_.poll();
  const Vector whole = problem_.origin_point(x);
  Matrix slopes(rows, whole.size());
  Point point;
  point.residuals.resize(rows);
  check(hints_.sample(&hints_, whole.data(), with_loss ? 1 : 0, point.residuals.data(),
                      slopes.entries().data()));
  point.residual_jacobian = Matrix(rows, x.size());
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      // As of a root at 0: one row without a slope need not spoil a step.
      const double slope = slopes(row, problem_.origin_index(i));
      point.residual_jacobian(row, i) = std::isfinite(slope) ? slope : 0;
    }
  }
  point.x = std::move(x);
  point.objective = dot(point.residuals, point.residuals);
  point.failed = !std::isfinite(point.objective);
  return point;
}

bool HintedFit::is_spent() const {
  const double work = static_cast<double>(evaluations_) * evaluation_work_ +
                      static_cast<double>(draws_) * draw_work_;
  return (work >= affordable_operations && evaluations_ >= fewest_evaluations) ||
         stage_.budget_left() <= reserve_;
}

void HintedFit::publish() const {
  stage_.publish("draws", draws_);
  if (sample_evaluations_ > 0) stage_.publish("sample_evaluations", sample_evaluations_);
}

}  // namespace ravine

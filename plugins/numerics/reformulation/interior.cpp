#include "numerics/reformulation/interior.hpp"

#include <cmath>

namespace ravine {
namespace {

class Intrusion : public Merit {
 public:
  Intrusion(const Problem& problem, const Point& point, double margin)
      : problem_(problem), sizes_(Magnitudes::at(problem, point)), margin_(margin) {}

  Term objective_term(double /*f*/) const override { return {}; }
  Term constraint_term(std::size_t j, double g) const override {
    const double room = margin_ * sizes_.constraints[j];
    if (problem_.is_equality(j) || g <= -room) return {};
    return quadratic_term(1 / (room * room), g + room);
  }

 private:
  const Problem& problem_;
  Magnitudes sizes_;
  double margin_;
};

/// A start within rounding of a constraint would leave the child no step that it could take.
bool is_inside(const Problem& problem, const Point& point) {
  const Magnitudes sizes = Magnitudes::at(problem, point);
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    if (!problem.is_equality(j) && point.constraints[j] > -1e-10 * sizes.constraints[j]) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool move_inside(Stage& stage, Point& point) {
  const Problem& problem = stage.problem();
  constexpr double first_margin = 1e-2;
  for (const double margin : {first_margin, 1e-3, 1e-4, 1e-6, 1e-8}) {
    if (is_inside(problem, point)) return true;
    // The last search may have ended on a saddle of the violation.
    const Vector from = margin < first_margin ? jostled(problem, point.x, stage.random()) : point.x;
    const Intrusion intrusion(problem, point, margin);
    const Outcome outcome =
        stage.run(stage.option("pipeline").pipeline(), intrusion.model(problem), {{.x = from}});
    if (outcome.candidates.empty()) continue;
    if (Point found = problem.evaluate(outcome.candidates[0].x); !found.failed) point = found;
  }
  return is_inside(problem, point);
}

Term logarithmic_term(double weight, double g, double size) {
  if (g >= 0) return {infinity};
  const double reach = 1000 * size;
  const double slack = std::min(-g, reach);
  return {weight * ((slack - size) / reach - std::log(slack / size)),
          weight * (1 / slack - 1 / reach), slack < reach ? weight / (g * g) : 0};
}

BarrierRule::BarrierRule(const Stage& stage)
    : PenaltyRule(stage.problem()),
      inverse_(stage.option("function").text() == "inverse"),
      shrink_(stage.option("shrink").number()) {
  stiffness = 1 / stage.option("weight").number();
}

Term BarrierRule::constraint_term(std::size_t j, double g) const {
  const double mu = weight() * sizes.objective;
  if (!inverse_) return logarithmic_term(mu, g, sizes.constraints[j]);
  if (g >= 0) return {infinity};
  const double value = -mu * sizes.constraints[j] / g;
  return {value, -value / g, 2 * value / (g * g)};
}

double BarrierRule::advance(const Point& /*minimum*/) {
  stiffness /= shrink_;
  return distance_for(shrink_);
}

}  // namespace ravine

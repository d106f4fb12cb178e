// The exterior penalty: minimise
//
//   P(x) = f + ½ r F Σ (max(0, gⱼ) / Gⱼ)² + ½ r F Σ (hⱼ / Gⱼ)²
//
// for a growing weight r. The minima approach the solution from outside, at a distance that goes
// as 1/r. F and Gⱼ are the magnitudes of the objective and the constraints.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/penalty_sequence.hpp"

namespace ravine {
namespace {

class ExteriorPenalty : public PenaltyRule {
 public:
  explicit ExteriorPenalty(const Stage& stage)
      : PenaltyRule(stage.problem()), growth_(stage.option("growth").number()) {
    stiffness = stage.option("weight").number();
  }

  Term constraint_term(std::size_t j, double g) const override {
    return problem.is_equality(j) || g > 0 ? quadratic_term(quadratic_weight(j), g) : Term{};
  }

  double advance(const Point& /*minimum*/) override {
    stiffness *= growth_;
    return 1 / growth_;
  }

 private:
  double growth_;
};

Ending exterior_penalty(Stage& stage) {
  ExteriorPenalty rule(stage);
  return minimize_in_sequence(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("exterior-penalty", ravine::exterior_penalty)

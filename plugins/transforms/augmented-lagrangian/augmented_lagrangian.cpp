// The method of multipliers of Hestenes and Powell, with Rockafellar's form for inequalities:
//
//   L(x) = f + Σ (λⱼ cⱼ + ½ wⱼ cⱼ²),   cⱼ = hⱼ  or  max(gⱼ, -λⱼ / wⱼ),   wⱼ = r F / Gⱼ².
//
// After each round λⱼ += wⱼ cⱼ. That moves the minimum to the solution at a finite weight r, which
// grows only when the largest |cⱼ| / Gⱼ falls too slowly. F and Gⱼ are the magnitudes of the
// objective and the constraints.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/penalty_sequence.hpp"

namespace ravine {
namespace {

class AugmentedLagrangian : public PenaltyRule {
 public:
  explicit AugmentedLagrangian(const Stage& stage)
      : PenaltyRule(stage.problem()), growth_(stage.option("growth").number()) {
    stiffness = stage.option("weight").number();
  }

  void begin(const Point& /*start*/) override {
    lambda_.assign(problem.constraint_count(), 0);
    last_error_ = infinity;
  }

  Term constraint_term(std::size_t j, double g) const override {
    const double w = quadratic_weight(j);
    const double c = clipped(j, g);
    const double value = (lambda_[j] + w * c / 2) * c;
    return c == g ? Term{value, lambda_[j] + w * c, w} : Term{value};
  }

  double advance(const Point& minimum) override {
    constexpr double enough_decrease = 0.1;
    double error = 0;
    for (std::size_t j = 0; j < lambda_.size(); ++j) {
      error = std::max(error, std::abs(clipped(j, minimum.constraints[j])) / sizes.constraints[j]);
    }
    lambda_ = multipliers(minimum);
    if (error >= enough_decrease * last_error_) stiffness *= growth_;
    last_error_ = error;
    return 0;
  }

 private:
  double clipped(std::size_t j, double g) const {
    return problem.is_equality(j) ? g : std::max(g, -lambda_[j] / quadratic_weight(j));
  }

  double growth_;
  Vector lambda_;
  double last_error_ = infinity;
};

Ending augmented_lagrangian(Stage& stage) {
  AugmentedLagrangian rule(stage);
  return minimize_in_sequence(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("augmented-lagrangian", ravine::augmented_lagrangian)

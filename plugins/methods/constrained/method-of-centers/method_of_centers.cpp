// Huard's method of centres. The feasible points whose objective is below a level ℓ form a region,
// and its centre is the point that maximises the product of the slacks,
//
//   (ℓ - f)^q Π (-gⱼ).
//
// Find the centre, lower ℓ to its objective, and repeat: the regions shrink to the solution. No
// weight has to be driven to a limit. A child pipeline finds each centre, by the logarithm of the
// product. Two departures: ℓ stays a little above the last centre, which can then start the next
// search, and the power q, which is 1 for Huard, is larger, which takes fewer centres.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/interior.hpp"

namespace ravine {
namespace {

class Centers : public PenaltyRule {
 public:
  explicit Centers(const Stage& stage)
      : PenaltyRule(stage.problem()),
        power_(
            stage.option("power").number_or(4 * static_cast<double>(problem.constraint_count()))) {}

  void begin(const Point& start) override {
    depth_ = sizes.objective;
    level_ = start.objective + depth_;
  }

  // Both terms are multiplied by depth / q, which gives their sum the objective's units.
  bool is_linear_in_objective() const override { return false; }
  Term objective_term(double f) const override {
    const double slack = level_ - f;
    if (slack <= 0) return {infinity};
    return {level_ - depth_ * std::log(slack / depth_), depth_ / slack, depth_ / (slack * slack)};
  }
  Term constraint_term(std::size_t j, double g) const override {
    return logarithmic_term(depth_ / power_, g, sizes.constraints[j]);
  }

  double advance(const Point& center) override {
    constexpr double kept = 0.1;
    const double drop = level_ - center.objective;
    const double ratio = drop / last_drop_;
    last_drop_ = drop;
    // The level must stay above the centre, also after rounding.
    depth_ = std::max(kept * drop, 4 * epsilon * std::abs(center.objective));
    level_ = center.objective + depth_;
    stiffness *= 2;  // It only counts the rounds, so that a sequence that is stuck ends.
    return std::min(ratio, 1.0);
  }

  double weight() const override { return depth_ / power_; }
  bool is_interior() const override { return true; }

 private:
  double power_;
  double level_ = infinity;
  double depth_ = 1;  ///< How far the round's start lies below the level.
  double last_drop_ = infinity;
};

Ending method_of_centers(Stage& stage) {
  Centers rule(stage);
  return minimize_in_sequence(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("method-of-centers", ravine::method_of_centers)

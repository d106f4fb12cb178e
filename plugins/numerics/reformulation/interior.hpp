// What the methods that stay strictly inside the inequalities share.
#pragma once

#include "numerics/reformulation/penalty_sequence.hpp"

namespace ravine {

/// Moves `point` strictly inside the inequalities, by running the stage's `pipeline` on
/// ½ Σ max(0, gⱼ/Gⱼ + δ)² with ever smaller margins δ. False if it finds no such point.
bool move_inside(Stage& stage, Point& point);

/// -weight · log(t) for the slack t = -g / size, levelled off from t = 1000 on. The plain
/// logarithm falls without limit, and would draw off any variable that the objective leaves free.
Term logarithmic_term(double weight, double g, double size);

/// A rule whose inequalities have the barrier μ F Σ B(-gⱼ/Gⱼ), where B(t) is -log t or 1/t, and
/// μ = 1/r. The stage has the options `function`, `weight` and `shrink`.
class BarrierRule : public PenaltyRule {
 public:
  explicit BarrierRule(const Stage& stage);

  Term constraint_term(std::size_t j, double g) const override;
  double advance(const Point& minimum) override;
  double weight() const override { return 1 / stiffness; }
  bool is_interior() const override { return true; }

 protected:
  /// The distance to an active constraint goes as this function of μ.
  double distance_for(double mu) const { return inverse_ ? std::sqrt(mu) : mu; }

 private:
  bool inverse_;
  double shrink_;
};

}  // namespace ravine

// Cauchy's method: search along −∇f. With exact searches each direction is at right angles to the
// last, so it zigzags down a narrow valley, at a rate set by the Hessian's condition number.
#include <ravine/plugin.hpp>

#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

class Antigradient : public DirectionRule {
 public:
  explicit Antigradient(bool scaled) : scaled_(scaled) {}

  Direction direction(const Descent& descent) override {
    return {scaled_ ? descent.scaled_antigradient() : -descent.gradient()};
  }

 private:
  bool scaled_;
};

Ending steepest_descent(Stage& stage) {
  Antigradient rule(stage.option("scaled").flag());
  return descend(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("steepest-descent", ravine::steepest_descent)

// Nonlinear conjugate gradients: d = −g + β d′, where a prime marks the last iteration, and
//
//   Fletcher–Reeves   β = gᵀg / g′ᵀg′
//   Polak–Ribière     β = gᵀ(g − g′) / g′ᵀg′, or 0 if that is negative.
//
// With exact searches the directions are conjugate, and a quadratic takes n steps. It restarts from
// −g every n + 1 steps, and when a variable meets or leaves a bound. With `scaled`, it works in
// units of the variables' magnitudes, as they were at the last restart.
#include <ravine/plugin.hpp>

#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

class ConjugateGradients : public DirectionRule {
 public:
  explicit ConjugateGradients(const Stage& stage)
      : is_polak_ribiere_(stage.option("formula").text() == "polak-ribiere"),
        scaled_(stage.option("scaled").flag()),
        period_(stage.option("restart").count_or(stage.problem().size() + 1)) {}

  Direction direction(const Descent& descent) override {
    const Vector& g = descent.gradient();
    now_ = {g, g, descent.held()};
    if (steps_ >= period_ || now_.held != last_.held) steps_ = 0;
    if (steps_ == 0) metric_ = scaled_ ? descent.metric() : Vector(g.size(), 1);

    for (std::size_t i = 0; i < g.size(); ++i) now_.direction[i] *= -metric_[i];
    now_.square = -dot(now_.direction, g);
    beta_ = 0;
    if (steps_ > 0) {
      const double overlap = is_polak_ribiere_ ? -dot(now_.direction, last_.gradient) : 0;
      beta_ = std::max((now_.square - overlap) / last_.square, 0.0);
      add_scaled(now_.direction, beta_, last_.direction);
    }
    return {now_.direction};
  }

  void learn(View /*step*/, View /*gradient_change*/) override {
    last_ = std::move(now_);
    ++steps_;
  }

  bool restart() override { return std::exchange(steps_, 0) > 0; }
  std::optional<Quantity> quantity() const override { return Quantity("beta", beta_); }

 private:
  struct Iterate {
    Vector gradient;
    Vector direction;
    std::vector<bool> held;
    double square = 0;  ///< gᵀg, in the metric.
  };

  bool is_polak_ribiere_;
  bool scaled_;
  std::size_t period_;
  std::size_t steps_ = 0;  ///< Since the last restart.
  Vector metric_;
  Iterate last_;
  Iterate now_;
  double beta_ = 0;
};

Ending conjugate_gradient(Stage& stage) {
  ConjugateGradients rule(stage);
  return descend(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("conjugate-gradient", ravine::conjugate_gradient)

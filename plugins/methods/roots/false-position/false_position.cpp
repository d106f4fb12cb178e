// False position: cut the interval where the chord between its ends crosses zero.
//
// On a convex function one end never moves, and convergence is only linear. The Illinois rule
// halves the residual of an end that has stayed twice running, which swings the chord across the
// root and gives order 1.44.
//
// Departure: a chord can creep for ever, so it bisects when it makes too little headway.
#include <ravine/plugin.hpp>

#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

/// The last so many cuts must halve either the interval or the residual.
constexpr int patience = 10;

void narrow(SignChange& bracket) {
  const bool illinois = bracket.stage().option("illinois").flag();
  Sample newer = bracket.right();
  Sample older = bracket.left();
  double length_to_halve = bracket.interval().length();
  double residual_to_halve = std::abs(bracket.nearer().residual);

  for (int cuts = 0, idle = 0; !bracket.closed(); ++cuts) {
    const double chord =
        newer.x + (older.x - newer.x) * (newer.residual / (newer.residual - older.residual));
    const Sample sample = bracket.cut(idle < patience ? chord : bracket.interval().middle());
    if (opposite_signs(sample, newer)) {
      older = newer;
    } else if (illinois && cuts > 0) {
      older.residual /= 2;
    }
    newer = sample;

    ++idle;
    if (bracket.interval().length() < 0.51 * length_to_halve ||
        std::abs(sample.residual) < residual_to_halve / 2) {
      length_to_halve = bracket.interval().length();
      residual_to_halve = std::abs(bracket.nearer().residual);
      idle = 0;
    }
  }
}

Ending false_position(Stage& stage) { return find_root(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("false-position", ravine::one_variable::false_position)

// Bisection: evaluate the middle of an interval over which the residual changes sign, and keep the
// half over which it still does. Each step gains one binary digit, whatever the function.
#include <ravine/plugin.hpp>

#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

void narrow(SignChange& bracket) {
  while (!bracket.closed()) bracket.cut(bracket.interval().middle());
}

Ending bisection(Stage& stage) { return find_root(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("bisection", ravine::one_variable::bisection)

// Piyavskii and Shubert's broken-line method.
//
// If the slope is nowhere steeper than L, the function lies above a cone under each sample. The
// cones form a saw, whose lowest tooth is both a lower bound and the next point to evaluate. The
// search stops when the gap between that bound and the best value is small.
//
// Without L, or once a slope contradicts it, L is estimated as by Strongin, and nothing is proven.
// Departure: the saw closes in on a smooth minimum only slowly, so a child method finishes.
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "broken_line.hpp"
#include "numerics/one_variable/refinement.hpp"

namespace ravine::one_variable {
namespace {

/// An estimate of L needs a first look at the whole range.
constexpr std::size_t points_for_estimate = 17;

double lower_bound(const Curve& curve, const BrokenLine& saw) {
  return std::min(saw.lowest().bound, curve.best().value);
}

void publish(const Curve& curve, const BrokenLine& saw) {
  const Stage& stage = curve.stage();
  const double bound = lower_bound(curve, saw);
  stage.publish(stage.problem().is(RAVINE_MAXIMIZE) ? "upper_bound" : "lower_bound",
                in_users_sign(stage.problem(), bound));
  stage.publish("gap", curve.best().value - bound);
  stage.publish("lipschitz", saw.lipschitz());
  stage.publish("proven", saw.proven());
  stage.publish("contradicted", saw.contradicted());
  if (saw.contradicted()) {
    stage.warn("a slope of " + show(saw.steepest_slope()) +
               " contradicts `lipschitz`, so the bound rests on an estimate");
  }
}

Ending close_gap(Curve& curve, BrokenLine& saw) {
  const Stage& stage = curve.stage();
  const Node tolerance = stage.option("tolerance");
  for (;;) {
    const Tooth tooth = saw.lowest();
    const double gap = curve.best().value - lower_bound(curve, saw);
    if (gap <= tolerance.number_or(1e-4 * saw.lipschitz() * curve.range().length())) {
      return converged("the gap to the bound is " + show(gap, 3) +
                       (saw.proven() ? ", proven" : ", not proven"));
    }
    if (!Interval{tooth.left.x, tooth.right.x}.surrounds(tooth.x)) {
      return stalled("rounding keeps the gap to the bound at " + show(gap, 3));
    }
    const Sample sample = curve.at(tooth.x);
    saw.split_lowest(sample);
    stage.report({&sample.x, 1}, sample.failed() ? not_a_number : sample.value,
                 {{"bound", in_users_sign(stage.problem(), tooth.bound)},
                  {"gap", gap},
                  {"lipschitz", saw.lipschitz()}});
  }
}

Ending piyavskii(Stage& stage) {
  const double given = stage.option("lipschitz").number_or(0);
  Curve curve(stage);
  curve.start();
  curve.at(curve.range().nodes(given > 0 ? 2 : points_for_estimate));
  BrokenLine saw(curve, given, stage.option("reliability").number());

  Ending ending;
  try {
    ending = close_gap(curve, saw);
  } catch (const Stopped&) {
    publish(curve, saw);
    throw;
  }
  publish(curve, saw);

  if (stage.option("refine").flag()) {
    const Refinement dip{curve.lowest_dip().interval(), curve.best()};
    refine(stage, stage.option("pipeline").pipeline(), {&dip, 1});
  }
  return ending;
}

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("piyavskii", ravine::one_variable::piyavskii)

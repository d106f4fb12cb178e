// The multiplicative fold: minimise Π (fₖ / sₖ)^(± wₖ), with weights w and scales s. The criteria
// to lower stand over those to raise. It trades percentages, so the scales do not move the minimum.
// It has no value where a criterion is negative.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/criteria.hpp"

namespace ravine {
namespace {

double multiply(const std::vector<Criterion>& criteria, View values, std::span<double> slopes) {
  double product = 1;
  for (std::size_t k = 0; k < criteria.size(); ++k) {
    const double power = criteria[k].sign * criteria[k].weight;
    const double scale = criteria[k].scale > 0 ? criteria[k].scale : 1;
    if (power == 0) continue;
    if (values[k] < 0) return not_a_number;
    // The product rule, factor by factor, which never divides by a criterion that is 0.
    const double factor = std::pow(values[k] / scale, power);
    for (double& slope : slopes.first(k)) slope *= factor;
    slopes[k] = product * power * std::pow(values[k] / scale, power - 1) / scale;
    product *= factor;
  }
  return product;
}

Ending product(Stage& stage) {
  const std::vector<Criterion> criteria = stage.problem().shape().criteria;
  const Fold fold = [&](View values, std::span<double> slopes) {
    return multiply(criteria, values, slopes);
  };
  return solve_restated(stage, folded(stage.problem(), fold));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("product", ravine::product)

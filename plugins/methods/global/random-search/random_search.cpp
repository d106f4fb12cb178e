// Passive random search: draw points all over the box, and keep the best few that lie apart.
//
// A uniform point misses the best share f of the box with probability 1 − f. So N points hit it
// with probability P when N = ⌈ln(1 − P) / ln(1 − f)⌉, whatever the dimension: Brooks's rule.
#include <ravine/plugin.hpp>

#include "numerics/sampling/sampler.hpp"

namespace ravine {
namespace {

std::size_t sample_count(const Stage& stage) {
  const Node share = stage.option("best_share");
  const Node samples = stage.option("samples");
  const Node probability = stage.option("probability");
  if (!share) {
    if (probability) probability.reject("`probability` belongs to Brooks's rule: add `best_share`");
    return samples.count_or(std::min<std::size_t>(100 * stage.problem().size(), 2000));
  }
  if (samples) samples.reject("`best_share` sets the number of samples: give only one of the two");
  const double count = std::log1p(-probability.number_or(0.95)) / std::log1p(-share.number());
  // Rounding must not add a point where the quotient is a whole number.
  return static_cast<std::size_t>(std::min(std::ceil(count * (1 - 8 * epsilon)), 0x1p53));
}

Ending random_search(Stage& stage) {
  const std::size_t samples = sample_count(stage);
  stage.publish("samples", samples);
  const SearchBox box(stage);
  Sampler sampler(box, stage.option("sampling").text(), stage.random());
  Shortlist shortlist(stage, box);

  for (std::size_t left = samples; left > 0;) {
    const std::size_t count = std::min(left, shortlist.batch_size());
    shortlist.sample_joined(sampler.draw_joined(count));
    left -= count;
  }
  return shortlist.ending("drew " + std::to_string(samples) + " points");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("random-search", ravine::random_search)

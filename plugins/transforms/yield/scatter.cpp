#include "scatter.hpp"

#include <algorithm>
#include <ravine/text.hpp>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

/// Whether the host made `key` a variable, from one of the run file's constants.
bool names_a_constant(const Stage& stage, Node key) {
  const Node freed = stage.option("freed_constants");
  for (std::size_t k = 0; k < freed.size(); ++k) {
    if (freed.item(k).text() == key.text()) return true;
  }
  return false;
}

}  // namespace

Vector Draw::applied_to(const Vector& nominal) const { return times(nominal, factors) + shifts; }

Scatter::Spread Scatter::read_spread(Node node) {
  if (!node.is_map() || node.size() != 1) {
    node.reject("expected one distribution, such as `{uniform: 5%}` or `{normal: 0.02}`");
  }
  Spread spread;
  spread.law = static_cast<Law>(
      find_named({"normal", "uniform", "lognormal"}, node.key(0), "distribution")[0]);

  const Node width = node.item(0);
  std::string_view text = width.is_scalar() ? width.text() : "";
  const bool percent = text.ends_with('%');
  if (percent) text = text.substr(0, text.find_last_not_of(" %") + 1);
  spread.width = parse_number(text).value_or(0) / (percent ? 100 : 1);
  if (!(spread.width > 0) || !std::isfinite(spread.width)) {
    width.reject("expected a positive number, or a share of the nominal value such as `5%`");
  }
  spread.relative = percent;
  return spread;
}

Scatter::Scatter(const Stage& stage) : size_(stage.problem().size()) {
  const Problem& problem = stage.problem();
  const Node given = stage.option("scatter");
  if (!given.is_map() || given.size() == 0) {
    given.reject("expected a map such as `{x: {uniform: 5%}}`");
  }
  for (std::size_t k = 0; k < given.size(); ++k) {
    Spread spread = read_spread(given.item(k));
    for (const std::size_t i : find_variables(problem, given.key(k))) {
      const std::string name(problem.name(i));
      if (problem.is_discrete(i)) {
        given.key(k).reject("`" + name +
                            "` takes only listed values: in the formulas multiply it "
                            "by a constant 1, and let that constant scatter");
      }
      const auto same = [i](const Spread& other) { return other.variable == i; };
      if (std::any_of(spreads_.begin(), spreads_.end(), same)) {
        given.key(k).reject("`" + name + "` has a distribution already");
      }
      spread.variable = i;
      spreads_.push_back(spread);
      if (names_a_constant(stage, given.key(k))) constants_.push_back(i);
    }
  }
}

Draw Scatter::draw(Random& random) const {
  Draw drawn{Vector(size_, 1), Vector(size_, 0)};
  for (const Spread& spread : spreads_) {
    const double deviation =
        spread.width * (spread.law == Law::uniform ? random.uniform(-1, 1) : random.normal());
    if (spread.law == Law::lognormal) {
      drawn.factors[spread.variable] = std::exp(deviation);
    } else {
      (spread.relative ? drawn.factors : drawn.shifts)[spread.variable] += deviation;
    }
  }
  return drawn;
}

}  // namespace ravine

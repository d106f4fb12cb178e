// All the roots of r(x) in a range.
//
// 1. Tabulate r on an even grid.
// 2. Minimise r² in each dip that shows no change of sign. A minimum of zero is a root that touches
//    the axis, unless the sign changes beside it: then two roots lay between the same two nodes.
// 3. Narrow each change of sign. If r does not vanish there, it was a pole or a jump.
#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/refinement.hpp"
#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

class Scan {
 public:
  explicit Scan(Stage& stage) : stage_(stage), curve_(stage) {}

  void tabulate() {
    curve_.at(curve_.range().nodes(stage_.option("points").count()));
    for (int halving = 0; halving < 50; ++halving) approach_failures(curve_);
    if (curve_.best().failed()) curve_.start();
  }

  void refine_dips() {
    std::vector<Dip> dips = curve_.dips();
    std::erase_if(dips, [](const Dip& dip) {
      return dip.low.residual != 0 &&
             (opposite_signs(dip.low, dip.left) || opposite_signs(dip.low, dip.right));
    });
    std::vector<Refinement> parts;
    parts.reserve(dips.size());
    for (const Dip& dip : dips) parts.push_back({dip.interval(), dip.low});
    const std::vector<Candidate> lows = refine(stage_, stage_.option("touching").pipeline(), parts);

    for (std::size_t i = 0; i < dips.size(); ++i) {
      const double x = lows[i].x[0];
      const double size = std::sqrt(lows[i].objective);
      if (!vanishes(size, dips[i].left, dips[i].right)) continue;
      const double aside = 1e-5 * dips[i].interval().length();
      const std::vector<Sample> sides = curve_.at({x - aside, x + aside});
      const bool crosses = opposite_signs(sides[0], sides[1]);
      // A crossing is left to the next step, unless a zero in the table hides it from there.
      if (!crosses || dips[i].low.residual == 0) add_root(lows[i], crosses);
    }
  }

  void refine_sign_changes() {
    const std::vector<Sample>& table = curve_.samples();
    std::vector<Refinement> parts;
    std::vector<std::size_t> rights;
    for (std::size_t i = 1; i < table.size(); ++i) {
      const Sample& left = table[i - 1];
      if (!opposite_signs(left, table[i])) continue;
      parts.push_back({{left.x, table[i].x}, left.value < table[i].value ? left : table[i]});
      rights.push_back(i);
    }
    const std::vector<Candidate> ends = refine(stage_, stage_.option("pipeline").pipeline(), parts);

    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (vanishes(std::sqrt(ends[i].objective), table[rights[i] - 1], table[rights[i]])) {
        add_root(ends[i], true);
      } else {
        breaks_.add(
            Value::map({{"lower", parts[i].interval.lower}, {"upper", parts[i].interval.upper}}));
      }
    }
  }

  Ending finish() {
    std::sort(roots_.begin(), roots_.end(),
              [](const Root& a, const Root& b) { return a.point.x < b.point.x; });
    Value table = Value::list();
    std::vector<Candidate> points;
    for (const auto& [point, crosses] : roots_) {
      table.add(Value::map(
          {{"x", point.x[0]}, {"residual", std::sqrt(point.objective)}, {"crosses", crosses}}));
      points.push_back(point);
    }
    stage_.publish("roots", table);
    if (!breaks_.items().empty()) stage_.publish("poles_or_jumps", breaks_);
    if (roots_.empty()) return {Status::infeasible, "found no root in the range"};
    stage_.keep(points);
    return converged("found " + std::to_string(roots_.size()) +
                     (roots_.size() == 1 ? " root" : " roots"));
  }

 private:
  struct Root {
    Candidate point;
    bool crosses;
  };

  /// A root's residual is small beside its neighbours'. It is also within the tolerance, unless the
  /// function is so steep that rounding forbids it.
  bool vanishes(double size, const Sample& left, const Sample& right) const {
    const double larger = std::fmax(std::abs(left.residual), std::abs(right.residual));
    const double smaller = std::fmin(std::abs(left.residual), std::abs(right.residual));
    return size <= std::max(std::min(stage_.problem().tolerance(), larger / 1000), 1e-9 * smaller);
  }

  /// Rounding can make one root look like two that all but coincide.
  void add_root(const Candidate& point, bool crosses) {
    const double same = 1e-12 * curve_.range().length();
    const auto coincides = [&](const Root& root) {
      return std::abs(root.point.x[0] - point.x[0]) <= same;
    };
    if (std::none_of(roots_.begin(), roots_.end(), coincides)) roots_.push_back({point, crosses});
  }

  Stage& stage_;
  Curve curve_;
  std::vector<Root> roots_;
  Value breaks_;
};

Ending root_scan(Stage& stage) {
  Scan scan(stage);
  scan.tabulate();
  scan.refine_dips();
  scan.refine_sign_changes();
  return scan.finish();
}

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("root-scan", ravine::one_variable::root_scan)

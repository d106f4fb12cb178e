#include "findings.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>
#include <string>

#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

/// A constraint or a bound that is this close counts as active, though it holds nothing back.
constexpr double touching = 1e-8;
/// A variable that must move by this share of its magnitude to meet a constraint is visibly wrong.
constexpr double visible_distance = 1e-3;

struct Active {
  std::string_view name;
  const char* kind;
  double multiplier;
  double share_alone = 1;  ///< Of the multiplier, that relaxing this side alone gains.
};

/// Where more sides meet than are needed to hold the point, relaxing one may let it move only a
/// little, or not at all, before another holds it. A linear program over them says how far.
class DegenerateVertex {
 public:
  DegenerateVertex(const ExaminedPoint& here, const ActiveSet& active_set) : here_(here) {
    if (here.size() > most_dense_variables || here.problem().constraint_count() == 0) return;
    gradient_ = here.gradient() - active_set.project(here.gradient());
    cone_ = here.polyhedron(here.point(), {}, touching, 1);
    QuadraticProgram& program = cone_.program;
    std::ranges::fill(program.offsets, 0);
    for (double& lower : program.lower) lower = lower < -1 ? -infinity : 0;
    for (double& upper : program.upper) upper = upper > 1 ? infinity : 0;
    auto sides = static_cast<std::size_t>(std::ranges::count(program.equality, false));
    for (std::size_t i = 0; i < here.size(); ++i) {
      if (here.problem().is_discrete(i))
        program.lower[i] = program.upper[i] = 0;
      else if (program.lower[i] == 0 || program.upper[i] == 0)
        ++sides;
    }
    is_degenerate_ = sides > active_set.side_count();
    program.gradient = linear_pull * unit(gradient_);
    program.tolerance *= linear_pull;
  }

  /// `force` is the side's multiplier, for a unit normal.
  double share_of_constraint(std::size_t j, double force) const {
    const auto row = std::ranges::find(cone_.rows, j);
    if (!is_degenerate_ || row == cone_.rows.end()) return 1;
    QuadraticProgram relaxed = cone_.program;
    relaxed.offsets[static_cast<std::size_t>(row - cone_.rows.begin())] = -1;
    return share_gained(std::move(relaxed), force);
  }
  double share_of_bound(std::size_t i, double force) const {
    if (!is_degenerate_) return 1;
    QuadraticProgram relaxed = cone_.program;
    relaxed.lower[i] -= 1;
    relaxed.upper[i] += 1;
    return share_gained(std::move(relaxed), force);
  }

 private:
  /// With a gradient this long, the nearest point solves the linear program.
  static constexpr double linear_pull = 1e5;
  static constexpr double share_error = 1e-3;

  double share_gained(QuadraticProgram relaxed, double force) const {
    const auto step = shortest_step(here_.problem(), std::move(relaxed));
    const double share = step ? -dot(gradient_, step->x) / force : 1;
    return share < share_error ? 0 : share > 1 - share_error ? 1 : share;
  }

  const ExaminedPoint& here_;
  Vector gradient_;  ///< Its part that the sides hold.
  Polyhedron cone_;
  bool is_degenerate_ = false;
};

/// The least force of a side, in scaled variables, that cannot be an error. A side with less may
/// only mark the end of a level valley, along which relaxing it gains nothing.
double least_real_force(const Evidence& evidence) {
  constexpr double safety = 4;
  const ExaminedPoint& here = evidence.here;
  const double stiffest = evidence.model.stiffest();
  // The point lies a little off the valley's floor, on a wall that pushes against the side too.
  const double wall = std::sqrt(2 * stiffest * evidence.model.newton_decrement());
  const double rounding = epsilon * std::max(stiffest, max_norm(here.gradient()));
  const double step = here.difference_step();
  const double differences = step > 0 ? here.noise() / step + stiffest * step * step / 6 : 0;
  return safety * (wall + rounding + differences);
}

}  // namespace

void publish_active(const Stage& stage, const Evidence& evidence, const ActiveSet& active_set) {
  const ExaminedPoint& here = evidence.here;
  const Problem& problem = here.problem();
  const double least_force = least_real_force(evidence);
  const DegenerateVertex vertex(here, active_set);
  std::vector<Active> rows;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const std::string_view name = problem.raw()->constraint_names[j];
    const double multiplier = active_set.multipliers()[j];
    const bool pushes = multiplier * here.steepness(j) > least_force;
    if (problem.is_equality(j)) {
      rows.push_back({name, "equality", multiplier});
    } else if (pushes || here.point().constraints[j] >= -touching * here.steepness(j)) {
      rows.push_back({name, "inequality", pushes ? multiplier : 0});
      if (pushes)
        rows.back().share_alone = vertex.share_of_constraint(j, multiplier * here.steepness(j));
    }
  }
  const Vector slopes = active_set.slopes();
  const Vector above_lower = here.step_between(problem.lower(), here.point().x);
  const Vector below_upper = here.step_between(here.point().x, problem.upper());
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const bool pushes = active_set.holds_variable(i) && std::abs(slopes[i]) > least_force;
    const bool touches = std::min(above_lower[i], below_upper[i]) <= touching;
    if (problem.is_discrete(i) || !(pushes || touches)) continue;
    rows.push_back({problem.name(i),
                    above_lower[i] < below_upper[i] ? "lower bound" : "upper bound",
                    pushes ? std::abs(slopes[i]) / here.magnitudes()[i] : 0});
    if (pushes) rows.back().share_alone = vertex.share_of_bound(i, std::abs(slopes[i]));
  }

  if (const std::size_t listed = stage.option("listed").count_or(0); rows.size() > listed) {
    std::stable_sort(rows.begin(), rows.end(), [](const Active& a, const Active& b) {
      return std::abs(a.multiplier) > std::abs(b.multiplier);
    });
    rows.resize(listed);
  }
  Value table = Value::list();
  for (const Active& row : rows) {
    Value entry = Value::map(
        {{"name", std::string(row.name)}, {"kind", row.kind}, {"multiplier", row.multiplier}});
    if (row.share_alone < 1) entry.set("share_alone", row.share_alone);
    table.add(std::move(entry));
  }
  if (!rows.empty()) stage.publish("active", table);
}

void warn_of_coarse_scale(const Stage& stage, const ExaminedPoint& here) {
  const Problem& problem = here.problem();
  const std::size_t i = here.most_moved();
  if (std::ranges::count(here.small_variables(), i) == 0) return;
  stage.warn(quoted(problem.name(i)) + " is badly scaled: it is of the size " +
             show(here.magnitudes()[i], 2) + ", and the search took it to be of the size " +
             show(problem.scale()[i], 2) + "; give it a `scale`, or a start of the right size");
}

void warn_of_loose_constraint(const Stage& stage, const ExaminedPoint& here) {
  const Problem& problem = here.problem();
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    if (here.steepness(j) == 0 || std::abs(here.level(j)) <= visible_distance * here.steepness(j)) {
      continue;
    }
    return stage.warn("the constraint " + quoted(problem.raw()->constraint_names[j]) +
                      " is badly scaled: the answer breaks it visibly, yet within the tolerance;"
                      " give a smaller `tolerance`");
  }
}

}  // namespace ravine::verdict

#include "findings.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>
#include <string>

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
  std::vector<Active> rows;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const std::string_view name = problem.raw()->constraint_names[j];
    const double multiplier = active_set.multipliers()[j];
    const bool pushes = multiplier * here.steepness(j) > least_force;
    if (problem.is_equality(j)) {
      rows.push_back({name, "equality", multiplier});
    } else if (pushes || here.point().constraints[j] >= -touching * here.steepness(j)) {
      rows.push_back({name, "inequality", pushes ? multiplier : 0});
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
  }

  if (const std::size_t listed = stage.option("listed").count_or(0); rows.size() > listed) {
    std::stable_sort(rows.begin(), rows.end(), [](const Active& a, const Active& b) {
      return std::abs(a.multiplier) > std::abs(b.multiplier);
    });
    rows.resize(listed);
  }
  Value table = Value::list();
  for (const Active& row : rows) {
    table.add(Value::map(
        {{"name", std::string(row.name)}, {"kind", row.kind}, {"multiplier", row.multiplier}}));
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

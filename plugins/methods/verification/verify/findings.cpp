#include "findings.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>
#include <string>

namespace ravine::verdict {
namespace {

/// A constraint or a bound that is this close counts as active, though it holds nothing back.
constexpr double touching = 1e-8;
constexpr std::size_t most_active_rows = 1000;

struct Active {
  std::string_view name;
  const char* kind;
  double multiplier;
};

std::string quoted(std::string_view name) { return '`' + std::string(name) + '`'; }

/// The size of each variable at the examined point, or 0 if it might as well be zero.
Vector sizes_of(const ExaminedPoint& here, const Curvature& model) {
  Vector sizes(here.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double share = std::abs(here.point().x[i]) / here.magnitudes()[i];
    double loss = std::abs(here.gradient()[i]) * share;  // From setting it to zero.
    for (const Mode& mode : model.modes) {
      loss += std::abs(mode.curvature) * std::pow(mode.direction[i] * share, 2);
    }
    if (loss > std::max(1e-6, 1e-3 * std::abs(here.point().objective))) {
      sizes[i] = std::abs(here.point().x[i]);
    }
  }
  return sizes;
}

}  // namespace

void publish_active(const Stage& stage, const ExaminedPoint& here, const ActiveSet& active_set) {
  const Problem& problem = here.problem();
  std::vector<Active> rows;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const std::string_view name = problem.raw()->constraint_names[j];
    const double multiplier = active_set.multipliers()[j];
    if (problem.is_equality(j)) {
      rows.push_back({name, "equality", multiplier});
    } else if (multiplier > 0 ||
               here.point().constraints[j] >= -touching * norm(here.normals().row(j))) {
      rows.push_back({name, "inequality", std::max(multiplier, 0.0)});
    }
  }
  const Vector slopes = active_set.slopes();
  const Vector above_lower = here.step_between(problem.lower(), here.point().x);
  const Vector below_upper = here.step_between(here.point().x, problem.upper());
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const bool held = active_set.holds_variable(i);
    if (problem.is_discrete(i) || (!held && std::min(above_lower[i], below_upper[i]) > touching)) {
      continue;
    }
    rows.push_back({problem.name(i),
                    above_lower[i] < below_upper[i] ? "lower bound" : "upper bound",
                    held ? std::abs(slopes[i]) / here.magnitudes()[i] : 0});
  }

  if (rows.size() > most_active_rows) {
    std::stable_sort(rows.begin(), rows.end(), [](const Active& a, const Active& b) {
      return std::abs(a.multiplier) > std::abs(b.multiplier);
    });
    rows.resize(most_active_rows);
  }
  Value table = Value::list();
  for (const Active& row : rows) {
    table.add(Value::map(
        {{"name", std::string(row.name)}, {"kind", row.kind}, {"multiplier", row.multiplier}}));
  }
  if (!rows.empty()) stage.publish("active", table);
}

void warn_of_bad_scaling(const Stage& stage, const ExaminedPoint& here, const ActiveSet& active_set,
                         const Curvature& model) {
  const Problem& problem = here.problem();
  const Vector sizes = sizes_of(here, model);
  const auto most = std::max_element(sizes.begin(), sizes.end());
  auto least = most;
  for (auto size = sizes.begin(); size != sizes.end(); ++size) {
    if (*size > 0 && *size < *least) least = size;
  }
  if (most != sizes.end() && *most > 5e5 * *least) {
    const auto describe = [&](Vector::const_iterator size) {
      return quoted(problem.name(static_cast<std::size_t>(size - sizes.begin()))) +
             " is of the size " + show(*size, 2);
    };
    stage.warn("the variables are badly scaled: " + describe(most) + " and " + describe(least) +
               "; choose units that bring them nearer to 1");
  }
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    if (active_set.multipliers()[j] == 0) continue;
    const double slope = norm(here.normals().row(j));
    const bool slack = problem.tolerance() > 0.01 * slope;
    if (!slack && problem.tolerance() > 10 * epsilon * slope) continue;
    stage.warn("the constraint " + quoted(problem.raw()->constraint_names[j]) +
               " is badly scaled: its values are of the size " + show(slope, 2) +
               ", so the tolerance " + show(problem.tolerance(), 2) +
               (slack ? " hardly binds it" : " is lost in rounding") + "; divide it by that size");
    return;
  }
}

}  // namespace ravine::verdict

#include "fitting/outline.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <ravine/random.hpp>

namespace ravine::formula {
namespace {

/// With the rows where the first few columns are least and greatest.
std::vector<std::size_t> telling_rows(const Fit& fit) {
  std::vector<std::size_t> extremes;
  for (const Vector& column : fit.columns) {
    if (column.empty() || extremes.size() >= outline_rows / 4) continue;
    const auto [low, high] = std::minmax_element(column.begin(), column.end());
    extremes.push_back(static_cast<std::size_t>(low - column.begin()));
    extremes.push_back(static_cast<std::size_t>(high - column.begin()));
  }
  std::vector<std::size_t> rows = scattered_rows(fit.lines.size(), outline_rows - extremes.size());
  rows.insert(rows.end(), extremes.begin(), extremes.end());
  return rows;
}

Profile profile_of(const Vector& values) {
  Profile profile{};
  std::copy(values.begin(), values.end(), profile.begin());
  return profile;
}

std::vector<bool> dependent_on_parameters(const Graph& graph, std::size_t n) {
  std::vector<bool> depends(graph.size());
  for (std::size_t id = 0; id < graph.size(); ++id) {
    const Vertex& v = graph[id];
    depends[id] = is_leaf(v.op) ? v.op == Op::input && v.a < n : depends[v.a] || depends[v.b];
  }
  return depends;
}

/// The first column that a term is computed from; null if there is none.
const Vector* first_column(const Graph& graph, Term term, const Fit& fit, std::size_t n) {
  for (const std::size_t input : inputs_of(graph, {&term, 1})) {
    if (input >= n) return &fit.columns[input - n];
  }
  return nullptr;
}

}  // namespace

std::vector<std::size_t> scattered_rows(std::size_t rows, std::size_t count) {
  Random random(count);
  std::vector<std::size_t> chosen(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t first = k * rows / count;
    chosen[k] = first + random.index((k + 1) * rows / count - first);
  }
  return chosen;
}

Fit with_rows(const Fit& fit, const std::vector<std::size_t>& rows) {
  Fit some;
  some.residual = fit.residual;
  some.columns.resize(fit.columns.size());
  for (const std::size_t row : rows) {
    some.lines.push_back(fit.lines[row]);
    for (std::size_t k = 0; k < fit.columns.size(); ++k) {
      if (!fit.columns[k].empty()) some.columns[k].push_back(fit.columns[k][row]);
    }
  }
  return some;
}

Outline::Outline(const Graph& graph, const std::vector<const Fit*>& fits, std::size_t n)
    : roles(n, Role::unknown), periods(n) {
  for (const Fit* fit : fits) add_response(graph, *fit);
  find_roles();
  find_offsets();
}

void Outline::add_response(const Graph& graph, const Fit& fit) {
  const std::size_t n = roles.size();
  const Fit few = with_rows(fit, telling_rows(fit));
  const std::vector<bool> needed = graph.needed_for({&fit.difference, 1});
  const std::vector<bool> by_row = graph.dependent_on(n);
  const std::vector<bool> is_open = dependent_on_parameters(graph, n);
  const bool has_observed = fit.observed.known() || !is_open[fit.observed.id];
  const auto observed_in = [&](const Fit& rows) {
    return tabulate(graph, has_observed ? fit.observed : 1, Vector(n), rows);
  };

  std::map<Id, std::size_t> places;
  std::map<const Vector*, const Periodogram*> by_column;
  const auto step_for = [&](Id id) {
    const auto [place, is_new] = places.emplace(id, steps.size());
    if (!is_new) return place->second;
    Step& step = steps.emplace_back(Step{.varies = by_row[id], .response = extents.size()});
    if (!is_open[id] && graph[id].op != Op::pair)
      step.values = profile_of(tabulate(graph, graph.term(id), Vector(n), few));
    return place->second;
  };
  for (Id id = 0; id < needed.size(); ++id) {
    if (!needed[id] || !is_open[id]) continue;
    const Vertex& v = graph[id];
    const std::size_t a = is_leaf(v.op) ? v.a : step_for(v.a);
    const std::size_t b = is_leaf(v.op) ? v.a : step_for(v.b);
    Step& step = steps[step_for(id)];
    step.op = v.op;
    step.a = a;
    step.b = b;
    step.is_difference = id == fit.difference.id;
    if (!is_periodic(v.op) || !step.varies) continue;
    const Vector* column = first_column(graph, Term::at(id), fit, n);
    const Periodogram*& found = by_column[column];
    if (found == nullptr)
      found = &periodograms_.emplace_back(periodogram(*column, observed_in(fit)));
    step.frequencies = found;
  }

  Extent& extent = extents.emplace_back(Extent{profile_of(observed_in(few))});
  if (const Vector* column = first_column(graph, fit.fitted, few, n)) {
    const auto [low, high] = std::minmax_element(column->begin(), column->end());
    extent.span = *high - *low;
  }
}

bool Outline::is_link(const Step& step) const {
  return step.op == Op::add || step.op == Op::subtract || step.op == Op::negate ||
         (step.op == Op::multiply && (is_number(step.a) || is_number(step.b))) ||
         (step.op == Op::divide && is_number(step.b));
}

double Outline::factor_in(const Step& link, bool second) const {
  switch (link.op) {
    case Op::subtract:
      return second ? -1 : 1;
    case Op::negate:
      return second ? 0 : -1;
    case Op::multiply:
      return is_number(second ? link.b : link.a) ? 0 : steps[second ? link.a : link.b].values[0];
    case Op::divide:
      return second ? 0 : 1 / steps[link.b].values[0];
    default:
      return 1;
  }
}

std::optional<double> Outline::log_base(const Step& step) const {
  if (step.op == Op::exp) return 1;
  if (step.op == Op::power && is_number(step.a)) return std::log(steps[step.a].values[0]);
  return {};
}

/// From the last step to the first, so that all of a step's uses are known in its turn.
void Outline::find_roles() {
  const auto add_use = [](Role& role, Role use) {
    role = role == Role::unknown || role == use ? use : Role::other;
  };
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (step->role == Role::unknown) step->role = Role::other;
    if (step->op == Op::input) add_use(roles[step->a], step->role);
    if (is_leaf(step->op)) continue;
    const Role use = is_periodic(step->op) ? Role::angle
                     : log_base(*step)     ? Role::exponent
                     : is_link(*step)      ? step->role
                                           : Role::other;
    add_use(steps[step->a].role, use);
    add_use(steps[step->b].role, use);
  }
}

void Outline::find_offsets() {
  for (Step& step : steps) {
    if (step.op == Op::input && roles[step.a] != Role::other) step.offset = {step.a, 1};
    if (is_leaf(step.op)) continue;
    for (const bool second : {true, false}) {
      const std::optional<Offset>& inner = steps[second ? step.b : step.a].offset;
      if (inner && is_link(step) && factor_in(step, second) != 0) {
        step.offset = {inner->parameter, inner->factor * factor_in(step, second)};
      } else if (inner && is_periodic(step.op)) {
        double& period = periods[inner->parameter];
        period = std::max(period, 2 * std::numbers::pi / std::abs(inner->factor));
      }
    }
  }
}

}  // namespace ravine::formula

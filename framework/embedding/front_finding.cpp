#include "embedding/front_finding.hpp"

#include <algorithm>
#include <cmath>

#include "config/variables.hpp"

namespace ravine::host {
namespace {

/// The entries from `next` on whose first `depth` indices are the same, as nested lists.
Value nested_entries(const Value& x, std::size_t& next, std::size_t depth) {
  const std::string& first = x.keys()[next];
  const std::vector<std::size_t> indices = entry_indices(first);
  if (depth >= indices.size()) return x.items()[next++];
  const auto belongs = [&](const std::string& name) {
    const std::vector<std::size_t> own = entry_indices(name);
    return vector_name(name) == vector_name(first) && own.size() == indices.size() &&
           std::ranges::equal(std::span(own).first(depth), std::span(indices).first(depth));
  };
  Value list = Value::list();
  while (next < x.keys().size() && belongs(x.keys()[next]))
    list.add(nested_entries(x, next, depth + 1));
  return list;
}

/// A vector stands there twice: entry by entry, and whole, as in the result's `x`.
Value with_vectors(const Value& x) {
  Value both = x;
  for (std::size_t next = 0; next < x.keys().size();) {
    const std::string_view vector = vector_name(x.keys()[next]);
    vector.empty() ? void(++next) : both.set(vector, nested_entries(x, next, 0));
  }
  return both;
}

Value row_of_design(const Point& design, const Shape& shape) {
  Value x = Value::map();
  Value criteria = Value::map();
  Value margins = Value::map();
  for (std::size_t i = 0; i < design.x.size(); ++i) x.set(shape.variables[i].name, design.x[i]);
  for (std::size_t k = 0; k < shape.criteria.size(); ++k)
    criteria.set(shape.outputs[k], design.outputs[k]);
  for (std::size_t j = 0; j < design.constraints.size(); ++j) {
    const double value = design.constraints[j];
    margins.set(shape.constraints[j].name,
                0 - (shape.constraints[j].equality ? std::abs(value) : value));
  }
  return Value::map({{"x", with_vectors(x)}, {"criteria", criteria}, {"margins", margins}});
}

/// A stage does not see the fixed variables, and sees the constraints in units of the host's.
Value completed_row(Value row, const Engine& engine, const Shape& shape) {
  if (row["x"].kind() != RAVINE_MAP) return row;
  Value x = Value::map();
  for (const Variable& v : shape.variables) {
    if (row["x"][v.name] || v.lower == v.upper)
      x.set(v.name, row["x"][v.name] ? row["x"][v.name] : v.lower);
  }
  for (const std::string& name : row["x"].keys()) x.set(name, row["x"][name]);
  row.set("x", with_vectors(x));
  Value margins = row["margins"];
  for (const std::string& name : row["margins"].keys())
    margins.set(name, margins[name].number() * engine.unit_of(name));
  if (margins) row.set("margins", std::move(margins));
  return row;
}

/// Not feasible unless the result has all that a design needs.
Point design_of_result(const Result& result, const Shape& shape) {
  Point design;
  design.feasible = result.feasible && result.x.size() == shape.variables.size() &&
                    result.constraints.size() >= shape.constraints.size();
  if (!design.feasible) return design;
  design.x = result.x;
  for (std::size_t j = 0; j < shape.constraints.size(); ++j)
    design.constraints.push_back(-result.constraints[j].margin);
  for (std::size_t k = 0; k < shape.criteria.size(); ++k) {
    design.outputs.push_back(result.outputs[shape.outputs[k]].number());
    design.feasible = design.feasible && std::isfinite(design.outputs.back());
  }
  return design;
}

/// The first stage, at any depth, that passes the test. The two trees have one shape.
template <class Test>
StageResult* stage_where(std::vector<StageResult>& stages, const Tally& parent, const Test& test) {
  for (std::size_t s = 0; s < stages.size(); ++s) {
    if (test(*parent.children[s])) return &stages[s];
    if (StageResult* inner = stage_where(stages[s].stages, *parent.children[s], test)) return inner;
  }
  return nullptr;
}

}  // namespace

void add_front(Result& result, const SeenFront& seen, const Engine& engine, const Shape& shape) {
  const auto where = [&](const auto& test) {
    return stage_where(result.stages, engine.tallies, test);
  };
  StageResult* stage = where([](const Tally& t) { return !t.findings["front"].items().empty(); });
  const bool has_ended = result.status == Status::converged || result.status == Status::stalled;
  Value rows = Value::list();
  if (stage != nullptr && stage->runs == 1 && has_ended) {
    for (const Value& row : stage->findings["front"].items())
      rows.add(completed_row(row, engine, shape));
    return stage->findings.set("front", std::move(rows));
  }

  const auto needs_criteria = [](const Tally& t) {
    return (t.stage->manifest->needs & trait::criteria) != 0;
  };
  // Under `worst-case` or `yield`, a call is one scenario and not a design.
  if (where([&](const Tally& t) { return t.stage->manifest->info.restates && !needs_criteria(t); }))
    return;
  if (stage == nullptr) stage = where(needs_criteria);
  if (stage == nullptr) stage = where([](const Tally&) { return true; });
  if (stage == nullptr) return;
  const std::size_t most = std::max(SeenFront::usual_size, stage->findings["front"].items().size());
  for (const Point& design : seen.designs(most, design_of_result(result, shape)))
    rows.add(row_of_design(design, shape));
  stage->findings.set("front", std::move(rows));
}

}  // namespace ravine::host

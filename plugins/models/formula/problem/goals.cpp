#include "problem/goals.hpp"

#include <algorithm>

#include "language/unicode.hpp"
#include "problem/constraints.hpp"

namespace ravine::formula {
namespace {

/// The name of a vector stands for all its items.
void add_items(Reader& reader, const Syntax& name, const Quantity& quantity,
               std::vector<Term>& terms) {
  reader.unroller.spend(name);
  if (!quantity.is_list) terms.push_back(quantity.term);
  for (const Quantity& item : quantity.items) add_items(reader, name, item, terms);
}

std::vector<Term> read_residuals(Reader& reader, Node section, bool are_equations) {
  std::vector<Term> residuals;
  for (const Entry& entry : reader.labelled_entries(section)) {
    reader.attempt([&] {
      const Heading label = read_label(reader, entry.key);
      const Syntax formula = reader.read(entry.value, label.ranges);
      reader.for_each(label.ranges, [&](const std::string&) {
        if (are_equations) {
          residuals.push_back(unroll_equation(reader, formula));
        } else if (formula.symbol != nullptr && !formula.is_complex) {
          add_items(reader, formula, reader.unroller.look_up(formula), residuals);
        } else {
          residuals.push_back(reader.term(formula));
        }
      });
    });
  }
  if (residuals.empty() && !reader.has_faults()) section.reject("expected at least one formula");
  return residuals;
}

/// With a target, the criterion is the distance from it, which is to be lowered.
std::pair<Term, Criterion> read_criterion(Reader& reader, const Entry& entry) {
  const Reader::Keys keys(reader, entry.value, "a criterion",
                          {"minimize", "maximize", "weight", "scale", "target", "distance"});
  if (keys.has("minimize") == keys.has("maximize")) {
    entry.key.reject("a criterion takes exactly one of `minimize` and `maximize`");
  }
  const auto number = [&](const char* key, double fallback) {
    if (keys[key]) reader.attempt([&] { fallback = reader.number(keys[key]); });
    return fallback;
  };
  Criterion criterion{keys.has("maximize") ? -1.0 : 1.0, number("weight", 1), number("scale", 1)};
  if (criterion.weight < 0) {
    reader.complain(keys["weight"],
                    "a `weight` cannot be negative: swap `minimize` and `maximize`");
  }
  if (criterion.scale <= 0) reader.complain(keys["scale"], "a `scale` must be above 0");
  if (!keys["scale"]) criterion.scale = 0;
  const bool squared = keys.choice("distance", {"absolute", "squared"}) == 1U;
  if (keys["distance"] && !keys.has("target")) {
    reader.complain(keys["distance"], "a `distance` needs a `target` to be measured from");
  }

  Term term = reader.term(reader.read(keys[keys.has("maximize") ? "maximize" : "minimize"]));
  if (keys["target"]) {
    const Term miss = reader.graph.subtract(term, reader.term(reader.read(keys["target"])));
    term = reader.graph.apply(squared ? Op::square : Op::abs, miss);
    criterion.sign = 1;
  }
  return {term, criterion};
}

void read_criteria(Reader& reader, Node section, Functions& functions, Shape& shape) {
  if (!section.is_map() || section.size() == 0) {
    section.reject("`criteria` takes a map, with a line such as `mass: {minimize: m}` for each");
  }
  for (const Entry& entry : reader.entries(section)) {
    if (!entry.value) continue;
    reader.attempt([&] {
      const auto [term, criterion] = read_criterion(reader, entry);
      functions.outputs.push_back(term);
      shape.outputs.emplace_back(entry.key.text());
      shape.criteria.push_back(criterion);
      const double factor =
          criterion.sign * criterion.weight / (criterion.scale > 0 ? criterion.scale : 1);
      functions.objective =
          reader.graph.add(functions.objective, reader.graph.multiply(factor, term));
    });
  }
}

}  // namespace

std::string find_goal(Reader& reader) {
  const std::vector<std::string> goals{"minimize",  "maximize", "residuals",
                                       "equations", "fit",      "criteria"};
  const Node problem = reader.setup.problem();
  std::string goal;
  for (std::size_t k = 0; problem.is_map() && k < problem.size(); ++k) {
    const std::string_view key = problem.key(k).text();
    if (std::find(goals.begin(), goals.end(), key) == goals.end()) continue;
    if (!problem.item(k)) {
      reader.complain(problem.key(k), quote(key) + " has no value");
    } else if (goal.empty()) {
      goal = key;
    } else {
      reader.complain(problem.key(k), "a problem has one goal, but here are " + quote(goal) +
                                          " and " + quote(key) +
                                          ": remove one, or weigh them under `criteria`");
    }
  }
  return goal;
}

void read_goal(Reader& reader, const std::string& key, Functions& functions, Shape& shape) {
  const Node section = reader.setup.problem()[key];
  Graph& graph = reader.graph;
  if (key.empty()) {
    shape.flags |= RAVINE_NO_GOAL;
  } else if (key == "minimize") {
    functions.objective = reader.term(reader.read(section));
  } else if (key == "maximize") {
    functions.objective = graph.apply(Op::negate, reader.term(reader.read(section)));
    shape.flags |= RAVINE_MAXIMIZE;
  } else if (key == "criteria") {
    read_criteria(reader, section, functions, shape);
  } else {
    functions.residuals = read_residuals(reader, section, key == "equations");
    for (const Term& residual : functions.residuals) {
      functions.objective = graph.add(functions.objective, graph.square(residual));
    }
    shape.residual_count = functions.residuals.size();
    if (key == "equations") shape.flags |= RAVINE_EQUATIONS;
  }
}

}  // namespace ravine::formula

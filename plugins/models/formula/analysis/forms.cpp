#include "analysis/forms.hpp"

namespace ravine::formula {
namespace {

std::vector<bool> linear_vertices(const Graph& graph) {
  std::vector<bool> linear(graph.size());
  const auto is_number = [&](Id id) { return graph[id].op == Op::constant; };
  for (std::size_t id = 0; id < graph.size(); ++id) {
    const Vertex& v = graph[id];
    if (is_leaf(v.op)) {
      linear[id] = true;
    } else if (v.op == Op::add || v.op == Op::subtract || v.op == Op::negate) {
      linear[id] = linear[v.a] && linear[v.b];
    } else if (v.op == Op::multiply || v.op == Op::divide) {
      linear[id] = (linear[v.a] && is_number(v.b)) ||
                   (v.op == Op::multiply && is_number(v.a) && linear[v.b]);
    }
  }
  return linear;
}

/// A variable is relaxable unless it reaches an operation that has a meaning only for whole
/// numbers.
std::vector<bool> relaxable_variables(const Graph& graph, const std::vector<Variable>& variables) {
  const auto may_be_negative = [&](const Vertex& base) {
    if (base.op == Op::constant) return base.constant() < 0;
    return base.op == Op::input && base.a < variables.size() && variables[base.a].lower < 0;
  };
  std::vector<Term> whole;
  for (std::size_t id = 0; id < graph.size(); ++id) {
    const Vertex& v = graph[id];
    if (is_flat(v.op)) whole.push_back(Term::at(static_cast<Id>(id)));
    if (v.op == Op::power && may_be_negative(graph[v.a])) whole.push_back(Term::at(v.b));
  }
  const std::vector<bool> must_be_whole = graph.needed_for(whole);
  std::vector<bool> relaxable(variables.size(), true);
  for (std::size_t id = 0; id < graph.size(); ++id) {
    const Vertex& v = graph[id];
    if (must_be_whole[id] && v.op == Op::input && v.a < variables.size()) relaxable[v.a] = false;
  }
  return relaxable;
}

}  // namespace

void describe_forms(const Graph& graph, const Functions& functions, Shape& shape) {
  const std::vector<bool> linear = linear_vertices(graph);
  const auto form_of = [&](const Term& term) {
    return term.known() || linear[term.id] ? Form::linear : Form::general;
  };
  Structure& structure = shape.structure;
  const bool has_own_objective = (shape.flags & (RAVINE_FIT | RAVINE_NO_GOAL)) == 0;
  if (has_own_objective) structure.objective_form = form_of(functions.objective);
  for (const Term& row : functions.constraints) structure.constraint_forms.push_back(form_of(row));
  if (has_own_objective) {
    for (const Term& row : functions.residuals) structure.residual_forms.push_back(form_of(row));
  }
  structure.relaxable = relaxable_variables(graph, shape.variables);
}

}  // namespace ravine::formula

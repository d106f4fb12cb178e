#include "engine/diagnosis.hpp"

#include <algorithm>
#include <ravine/text.hpp>

#include "language/functions.hpp"

namespace ravine::formula {
namespace {

std::string describe(Op op, double a, double b) {
  const auto operand = [](double x) { return x < 0 ? '(' + show(x) + ')' : show(x); };
  const auto infix = [&](const char* sign) { return operand(a) + sign + operand(b); };
  switch (op) {
    case Op::add:
      return infix(" + ");
    case Op::subtract:
      return infix(" - ");
    case Op::multiply:
      return infix("*");
    case Op::divide:
      return infix("/");
    case Op::power:
      return infix("^");
    case Op::square:
      return operand(a) + "^2";
    default:
      return std::string(function_name(op)) + '(' + show(a) + (is_unary(op) ? "" : ", " + show(b)) +
             ')';
  }
}

}  // namespace

std::string diagnose(const Graph& graph, Term root, std::span<const double> inputs) {
  if (root.known()) return "it is " + show(root.value);
  Vector values(root.id + std::size_t{1});
  const std::vector<bool> needed = graph.needed_for({&root, 1});
  for (Id id = 0; id <= root.id; ++id) {
    if (!needed[id]) continue;
    const Vertex& v = graph[id];
    if (v.op == Op::constant) values[id] = v.constant();
    if (v.op == Op::input && v.a < inputs.size()) values[id] = inputs[v.a];
    if (!is_leaf(v.op)) values[id] = graph.compute(id, values);
  }
  for (Id id = root.id;;) {
    const Vertex& v = graph[id];
    if (is_leaf(v.op)) return "a part of it is " + show(values[id]);
    if (v.op == Op::call) {
      const std::vector<Id> arguments = graph.arguments(id);
      const auto cause = std::find_if(arguments.begin(), arguments.end(), [&](Id argument) {
        return !std::isfinite(values[argument]);
      });
      if (cause == arguments.end())
        return graph.callee(id)->explain(graph.argument_values(id, values));
      id = *cause;
      continue;
    }
    const double a = values[v.a];
    const double b = values[v.b];
    if (std::isfinite(a) && std::isfinite(b)) {
      return describe(v.op, a, b) + (std::isnan(values[id]) ? " has no value" : " is infinite");
    }
    id = std::isfinite(a) || (std::isnan(b) && !std::isnan(a)) ? v.b : v.a;
  }
}

}  // namespace ravine::formula

#include "ravine/result.hpp"

#include <array>
#include <stdexcept>
#include <unordered_map>

#include "evaluation/traps.hpp"

namespace ravine {
namespace {

const Value* front_within(const std::vector<StageResult>& stages) {
  for (const StageResult& stage : stages) {
    if (!stage.findings["front"].items().empty()) return &stage.findings["front"];
    if (const Value* front = front_within(stage.stages)) return front;
  }
  return nullptr;
}

}  // namespace

double Result::operator[](std::string_view variable) const {
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].name == variable) return x[i];
  }
  throw std::out_of_range("the problem has no variable `" + std::string(variable) + '`');
}

Vector Result::multipliers() const {
  const host::HeldTraps held;
  std::unordered_map<std::string_view, double> active;
  for (const Value& row : findings["active"].items()) {
    if (row["kind"].text().ends_with("equality"))
      active.emplace(row["name"].text(), row["multiplier"].number());
  }
  Vector found;
  for (const ConstraintResult& c : constraints) {
    const auto at = active.find(c.name);
    found.push_back(at != active.end() ? at->second : c.margin > c.tolerance ? 0 : not_a_number);
  }
  return found;
}

Vector Result::standard_errors() const {
  Vector errors;
  for (const Variable& v : variables) {
    const Value& error = findings["standard_errors"][v.name];
    errors.push_back(error.kind() == RAVINE_NUMBER ? error.number() : not_a_number);
  }
  return errors;
}

const std::vector<Value>& Result::front() const {
  static const Value none;
  const Value* front = front_within(stages);
  return (front != nullptr ? *front : none).items();
}

std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 9> names{"converged", "target",      "budget",
                                                  "stalled",   "infeasible",  "unbounded",
                                                  "failed",    "interrupted", "paused"};
  return names.at(static_cast<std::size_t>(status));
}

int exit_code(Status status) {
  if (status == Status::interrupted) return 130;
  return status == Status::infeasible || status == Status::unbounded || status == Status::failed
             ? 1
             : 0;
}

}  // namespace ravine

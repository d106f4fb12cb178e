#include "ravine/result.hpp"

#include <array>
#include <stdexcept>

namespace ravine {

double Result::operator[](std::string_view variable) const {
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].name == variable) return x[i];
  }
  throw std::out_of_range("the problem has no variable `" + std::string(variable) + '`');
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

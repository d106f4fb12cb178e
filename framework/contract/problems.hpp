// The contract's small problems, each written in the form that a stage's manifest asks for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "contract/subject.hpp"

namespace ravine::host::contract {

/// The parts of a run file, as YAML.
struct Sketch {
  std::string variables;
  std::string objective;  ///< Empty if it has only equations.
  double minimum = 0;
  /// For stages that need residuals: like the objective in kind, with a root inside the bounds.
  std::vector<std::string> residuals{};
  std::vector<std::string> constraints{};
  bool by_differences = false;
};

struct Posed {
  std::string text;  ///< A run file, with the subject as its pipeline.
  double minimum = 0;
};

/// The first of the sketches that the subject's manifest accepts in some form: an objective,
/// equations, or two criteria that agree. Throws Declined if there is none.
Posed pose(const Subject& subject, const std::vector<Sketch>& sketches);

/// Rosenbrock's valley, free or in a box, and stand-ins for stages that take only one variable.
std::vector<Sketch> valleys();

}  // namespace ravine::host::contract

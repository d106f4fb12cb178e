// The front of a run folder, finished or not.
#pragma once

#include <string>
#include <vector>

#include "ravine/export.hpp"

namespace ravine {

struct KeptFront {
  struct Design {
    std::vector<double> criteria;
    std::vector<double> x;
    std::vector<double> margins;  ///< Negative where a constraint is broken.
  };

  std::vector<std::string> criteria;
  std::vector<std::string> variables;
  std::vector<std::string> constraints;  ///< Empty if the run's result has no margins.
  std::vector<Design> designs;
};

/// The finding `front` of the folder's result. If the run is still going, or was killed, it is made
/// from the journal. It is empty if the problem has no criteria. Throws InputError.
RAVINE_API KeptFront read_front(const std::string& folder);

}  // namespace ravine

// The ten lines of text that begin every .nl file.
#pragma once

#include <cstddef>
#include <vector>

#include "scanner.hpp"

namespace ravine::nl {

struct Header {
  std::size_t variables = 0;
  std::size_t constraints = 0;
  std::size_t objectives = 0;
  std::size_t defined_variables = 0;
  std::size_t jacobian_entries = 0;
  std::size_t gradient_entries = 0;
  std::vector<bool> is_integer;  ///< For each variable.
};

/// Leaves `in` at the first segment, and set for the file's form.
Header read_header(Scanner& in);

}  // namespace ravine::nl

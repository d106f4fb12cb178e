// The options of the `python` model, checked.
#pragma once

#include <ravine/setup.hpp>
#include <string>
#include <vector>

namespace ravine::python {

struct FunctionSpec {
  std::string interpreter;  ///< Its whole path.
  std::string folder;       ///< In which it runs.
  double timeout = infinity;
  std::vector<std::string> outputs;  ///< With a vector's entries one by one.
  std::string description;           ///< For worker.py: one line of JSON.
};

/// Throws BadInput or Stopped.
FunctionSpec read_function_spec(const Setup& setup);

}  // namespace ravine::python

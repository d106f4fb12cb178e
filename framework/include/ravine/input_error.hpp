// What is thrown for a bad run file, data file, manifest or setting, before any evaluation.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "ravine/export.hpp"

namespace ravine {

struct Fault {
  std::string file;
  std::size_t line = 0;  ///< From 1. 0 where the fault has no place in the file.
  std::size_t column = 0;
  std::string message;
  std::string excerpt{};  ///< The line, and a caret beneath the place.
};

/// `what()` gives each fault as "file:line:column: message", with its excerpt.
class RAVINE_API InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Fault> faults);
  const std::vector<Fault>& faults() const { return faults_; }

 private:
  std::vector<Fault> faults_;
};

}  // namespace ravine

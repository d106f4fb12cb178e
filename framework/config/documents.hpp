// Reading YAML, with messages for the slips that people make in it.
#pragma once

#include <filesystem>
#include <string>

#include "config/faults.hpp"
#include "config/tree.hpp"

namespace ravine::host {

/// All the YAML that one run reads, and all that is wrong with it.
struct Documents {
  Trees trees;
  Faults faults;
  std::vector<std::string> warnings;

  // Where the text cannot be read at all, these add a fault and return a Node with a null pointer.
  Node parse(std::string name, std::string text);
  /// `named_at` is where the fault goes if the file cannot be opened.
  Node load(const std::filesystem::path& path, Node named_at = {});
};

}  // namespace ravine::host

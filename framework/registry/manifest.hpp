// What a plugin.yaml, or a recipe, says.
#pragma once

#include <filesystem>
#include <ravine/catalog.hpp>
#include <vector>

#include "config/documents.hpp"
#include "registry/option.hpp"

namespace ravine::host {

struct Manifest {
  PluginInfo info;
  Traits needs = 0;
  Traits handles = 0;
  bool rehearse = false;
  std::vector<Option> options;

  Node recipe;  ///< A recipe's pipeline. A recipe has no library.
  std::filesystem::path library;
  const ravine_plugin* built_in = nullptr;  ///< Part of the embedding program.

  bool is_model() const { return info.kind == "model"; }
  bool is_recipe() const { return info.kind == "pipeline"; }
};

// These add what is wrong to the documents' faults.
Manifest read_manifest(Node root, Documents& documents);
Manifest read_recipe(Node root, std::string name, Documents& documents);

}  // namespace ravine::host

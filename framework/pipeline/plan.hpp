// A pipeline after checking: its stages, each with its manifest, options and code.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "registry/manifest.hpp"

namespace ravine::host {

struct StageBudget {
  std::int64_t evaluations = 0;  ///< 0: none.
  double share = 0;              ///< Of what its pipeline had when it began. 0: none.
};

struct PlannedStage {
  struct Child {
    const Option* option;  ///< Null for a recipe's own pipeline.
    Pipeline pipeline;
  };

  const Manifest* manifest = nullptr;
  const ravine_plugin* plugin = nullptr;  ///< Null for a recipe, and where loading was put off.
  Node name;                              ///< Where it was written.
  Node given;                             ///< Its options as written.
  Node options;                           ///< With defaults, and with pipelines planned.
  StageBudget budget;
  std::vector<Child> children;
};

}  // namespace ravine::host

/// Opaque to plugins.
struct ravine_pipeline {
  std::vector<ravine::host::PlannedStage> stages;
};

// Plugins that a build may lack. CI turns on RAVINE_COMPLETE, and so lacks none.
#pragma once

#include <filesystem>
#include <string>

#include "support/files.hpp"

namespace ravine::test {

/// Asks the disk, so that a plugin that is there but refuses its work fails its test.
inline bool is_built(const std::string& plugin) {
  return std::filesystem::exists(build_folder() / "lib/ravine/plugins" / plugin);
}

}  // namespace ravine::test

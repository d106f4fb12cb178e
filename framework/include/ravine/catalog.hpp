// What is installed: plugins and recipes, as their manifests describe them. No code is loaded.
#pragma once

#include <string>
#include <vector>

#include "ravine/export.hpp"
#include "ravine/input_error.hpp"

namespace ravine {

struct OptionInfo {
  std::string name;
  std::string type;
  std::string about;
  std::string default_value;  ///< As YAML; empty if it has none.
  std::string range;          ///< In words, such as "above 0"; empty if it has none.
  std::vector<std::string> choices;
  bool required = false;
  bool line = false;                 ///< A pipeline that gets a line search's problem.
  std::vector<std::string> removes;  ///< Traits that a child pipeline need not handle.
  double lower = 0;                  ///< The range, in numbers; infinite where it is open.
  double upper = 0;
  bool excludes_lower = false;
  bool excludes_upper = false;
};

struct PluginInfo {
  std::string name;
  std::string kind;  ///< "method", "transform", "model", or "pipeline" for a recipe.
  std::string family;
  std::string version;
  std::string summary;
  std::string description;
  std::string source;
  std::string example;  ///< A run file; for a recipe, its text.
  std::string path;     ///< Of the manifest or the recipe.
  std::vector<std::string> needs;
  std::vector<std::string> handles;
  std::vector<OptionInfo> options;
  bool thread_safe = true;
  bool restates = false;
  bool installed = false;  ///< Part of the installation, not found on a search path.
};

/// Searches `plugin_path`, then RAVINE_PLUGIN_PATH, then the installation. Throws InputError.
class RAVINE_API Catalog {
 public:
  explicit Catalog(const std::vector<std::string>& plugin_path = {});

  /// Sorted by name.
  const std::vector<PluginInfo>& plugins() const { return plugins_; }
  /// Throws InputError, with the nearest name, if there is none.
  const PluginInfo& operator[](const std::string& name) const;
  /// About manifests that could not be read, and plugins hidden by others of the same name.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  std::vector<PluginInfo> plugins_;
  std::vector<std::string> warnings_;
};

/// The version of the host library.
RAVINE_API const char* version();

}  // namespace ravine

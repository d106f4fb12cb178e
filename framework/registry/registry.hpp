// Finds plugins and recipes by name, along the search path.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/documents.hpp"
#include "registry/manifest.hpp"

namespace ravine::host {

/// Add the sources in the order they are to be searched. The installation comes last by itself,
/// and only the manifests that are asked for are read from it.
class Registry {
 public:
  Registry();

  void add_built_in(const std::string& manifest, const ravine_plugin& plugin, Faults& faults);
  /// A folder that does not exist is a fault at `named_at`.
  void add_folder(const std::filesystem::path& folder, Node named_at, Faults& faults);
  /// The folders of RAVINE_PLUGIN_PATH.
  void add_environment();

  /// Null if there is none. If its manifest is wrong, also null, and the faults are added.
  const Manifest* find(const std::string& name, Faults& faults);
  bool has(const std::string& name) { return entry(name) != nullptr; }
  /// Sorted. This and `all` read every manifest.
  std::vector<std::string> names();
  /// Those whose manifests are sound, sorted by name.
  std::vector<const Manifest*> all();
  /// What is wrong with the manifests read so far.
  std::vector<Fault> broken() const;
  /// Of a name that hides another further along the path.
  std::optional<std::string> shadow_warning(const std::string& name);

 private:
  struct Entry {
    Manifest manifest;
    std::vector<Fault> faults;
    std::string hides{};
  };

  Entry read_file(const std::filesystem::path& file);
  Entry read_installed(const std::string& name, const std::filesystem::path& file);
  Entry finish(Manifest manifest);
  void scan(const std::filesystem::path& folder);
  void insert(Entry&& found);
  Entry* entry(const std::string& name);
  std::optional<std::filesystem::path> installed_file(const std::string& name) const;

  Documents documents_;
  std::filesystem::path installation_;
  std::map<std::string, Entry> entries_;
};

}  // namespace ravine::host

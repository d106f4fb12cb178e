#include "ravine/catalog.hpp"

#include <fmt/format.h>

#include <ravine/text.hpp>

#include "evaluation/traps.hpp"
#include "registry/registry.hpp"

namespace ravine {

Catalog::Catalog(const std::vector<std::string>& plugin_path) {
  const host::HeldTraps held;
  host::Registry registry;
  host::Faults faults;
  for (const std::string& folder : plugin_path) registry.add_folder(folder, {}, faults);
  faults.raise();
  registry.add_environment();
  for (const host::Manifest* manifest : registry.all()) {
    plugins_.push_back(manifest->info);
    if (auto warning = registry.shadow_warning(manifest->info.name)) warnings_.push_back(*warning);
  }
  for (const Fault& fault : registry.broken()) warnings_.emplace_back(InputError({fault}).what());
}

const PluginInfo& Catalog::operator[](const std::string& name) const {
  std::vector<std::string> names;
  for (const PluginInfo& plugin : plugins_) {
    if (plugin.name == name) return plugin;
    names.push_back(plugin.name);
  }
  throw InputError(
      {{"", 0, 0, fmt::format("unknown plugin `{}`{}", name, did_you_mean(name, names))}});
}

const char* version() { return RAVINE_VERSION; }

}  // namespace ravine

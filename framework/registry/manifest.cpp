#include "registry/manifest.hpp"

#include <fmt/format.h>

namespace ravine::host {
namespace {

std::string optional_text(Node root, const char* key) {
  std::string text = root[key] ? read_text(root[key], fmt::format("`{}`", key)) : "";
  while (text.ends_with('\n')) text.pop_back();
  return text;
}

bool optional_flag(Node root, const char* key, bool fallback) {
  return root[key] ? read_flag(root[key], fmt::format("`{}`", key)) : fallback;
}

void read_identity(Node root, PluginInfo& info) {
  for (const char* key : {"name", "kind", "interface", "summary"}) {
    if (!root[key]) root.reject(fmt::format("a manifest needs `{}`", key));
  }
  info.name = read_text(root["name"], "`name`");
  if (info.name.empty() ||
      info.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") != std::string::npos) {
    root["name"].reject("a plugin's name is in lower case, with digits and hyphens");
  }
  const auto interface = read_count(root["interface"], "`interface`", 1, 1'000'000);
  if (interface > RAVINE_INTERFACE_VERSION) {
    root["interface"].reject(
        fmt::format("`{}` is written for interface version {}, but this Ravine has version {}; use "
                    "a newer Ravine, or rebuild the plugin against this one",
                    info.name, interface, RAVINE_INTERFACE_VERSION));
  }
  info.kind = read_choice(root["kind"], "`kind`", {"method", "transform", "model"});
}

void read_prose(Node root, PluginInfo& info) {
  info.summary = optional_text(root, "summary");
  info.description = optional_text(root, "description");
  info.family = optional_text(root, "family");
  info.version = optional_text(root, "version");
  info.source = optional_text(root, "source");
  info.example = optional_text(root, "example");
}

}  // namespace

Manifest read_manifest(Node root, Documents& documents) {
  Manifest manifest;
  PluginInfo& info = manifest.info;
  Faults& faults = documents.faults;
  // Another version's manifest may have other keys: the version is then the only fault to show.
  if (!faults.guard(root, [&] { read_identity(root, info); })) return manifest;
  faults.check_keys(
      root,
      {"name", "kind", "interface", "summary", "family", "version", "description", "source",
       "needs", "handles", "thread_safe", "restates", "rehearse", "options", "example"},
      "key of a manifest");
  faults.guard(root, [&] {
    read_prose(root, info);
    manifest.needs = read_traits(root["needs"]);
    manifest.handles = read_traits(root["handles"]);
    if ((manifest.needs & (trait::box | trait::bounds)) != 0) manifest.handles |= trait::bounds;
    manifest.handles |= manifest.needs & trait::burdens;
    info.needs = trait_names(manifest.needs);
    info.handles = trait_names(manifest.handles);
    info.thread_safe = optional_flag(root, "thread_safe", true);
    info.restates = optional_flag(root, "restates", false);
    manifest.rehearse = optional_flag(root, "rehearse", false);
    if (root["options"] && !root["options"].is_map())
      root["options"].reject("`options` must be a map");
  });
  for (const auto& entry : entries_of(root["options"])) {
    faults.guard(entry.first, [&] {
      const Option& option =
          manifest.options.emplace_back(read_option(entry.first, entry.second, faults));
      info.options.push_back(option.info);
      if (option.default_value)
        check_value(option, option.default_value, info.name, documents.trees);
    });
  }
  return manifest;
}

Manifest read_recipe(Node root, std::string name, Documents& documents) {
  Manifest manifest;
  manifest.info.name = std::move(name);
  manifest.info.kind = "pipeline";
  documents.faults.guard(root, [&] {
    if (!root["pipeline"])
      root.reject("a recipe needs `pipeline:`, with its stages listed beneath it");
    documents.faults.check_keys(root, {"summary", "description", "pipeline"}, "key of a recipe");
    read_prose(root, manifest.info);
    manifest.info.example = place_of(root).source->text;
    manifest.recipe = root["pipeline"];
  });
  return manifest;
}

}  // namespace ravine::host

// `ravine list`, `ravine describe` and `ravine reference`: the manifests, three ways.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ravine/catalog.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/replaced.hpp"

namespace ravine::cli {
namespace {

Catalog catalog_for(const Arguments& arguments) {
  Catalog catalog(arguments.values("plugin-path"));
  for (const std::string& warning : catalog.warnings()) log(LogLevel::warning, warning);
  return catalog;
}

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : ", ") + word;
  return text;
}

std::map<std::string, std::vector<const PluginInfo*>> by_family(const Catalog& catalog) {
  std::map<std::string, std::vector<const PluginInfo*>> families;
  for (const PluginInfo& plugin : catalog.plugins()) {
    const std::string kind = plugin.kind == "pipeline" ? "Recipes"
                             : plugin.kind == "model"  ? "Models"
                             : plugin.kind == "method" ? "Methods"
                                                       : "Transforms";
    families[plugin.family.empty() ? kind : kind + ": " + replaced(plugin.family, "-", " ")]
        .push_back(&plugin);
  }
  return families;
}

/// "number, above 0"
std::string allowed(const OptionInfo& option) {
  if (!option.choices.empty()) return "one of " + joined(option.choices);
  return option.range.empty() ? option.type : option.type + ", " + option.range;
}

std::string default_of(const OptionInfo& option) {
  return option.required ? "required" : option.default_value;
}

int list(const Arguments& arguments) {
  const Catalog catalog = catalog_for(arguments);
  if (arguments.has("json")) {
    Value entries = Value::list();
    for (const PluginInfo& p : catalog.plugins())
      entries.add(Value::map(
          {{"name", p.name}, {"kind", p.kind}, {"summary", p.summary}, {"family", p.family}}));
    print(to_json(entries) + '\n');
    return 0;
  }
  std::string text;
  for (const auto& [family, plugins] : by_family(catalog)) {
    text += family + '\n';
    for (const PluginInfo* plugin : plugins)
      text += fmt::format("  {:<24} {}\n", plugin->name, plugin->summary);
    text += '\n';
  }
  print(text + "`ravine describe NAME` shows options and an example.\n");
  return 0;
}

int describe(const Arguments& arguments) {
  const Catalog catalog = catalog_for(arguments);
  const PluginInfo& plugin = catalog[arguments.operands[0]];
  std::string text = fmt::format("{} ({})\n{}\n", plugin.name, plugin.kind, plugin.summary);
  if (!plugin.description.empty()) text += '\n' + plugin.description + '\n';
  if (plugin.kind == "method" || plugin.kind == "transform") {
    text +=
        fmt::format("\nNeeds:   {}\nHandles: {}\n",
                    plugin.needs.empty() ? "nothing special" : joined(plugin.needs),
                    plugin.handles.empty() ? "only free, real variables" : joined(plugin.handles));
  }
  if (!plugin.source.empty()) text += fmt::format("Source:  {}\n", plugin.source);
  if (!plugin.options.empty()) text += "\nOptions\n";
  for (const OptionInfo& option : plugin.options) {
    const std::string fallback = option.required ? "; required"
                                 : option.default_value.empty()
                                     ? ""
                                     : "; default " + option.default_value;
    text += fmt::format("  {} ({}{})\n      {}\n", option.name, allowed(option), fallback,
                        option.about);
  }
  if (!plugin.example.empty()) {
    text += fmt::format("\n{}\n  {}\n", plugin.kind == "pipeline" ? plugin.path : "Example",
                        replaced(plugin.example, "\n", "\n  "));
  }
  print(text);
  return 0;
}

std::string reference_entry(const PluginInfo& plugin) {
  const auto cell = [](const std::string& text) {
    return replaced(replaced(text, "|", "\\|"), "\n", " ");
  };
  std::string text = fmt::format("\n### {}\n\n{}\n", plugin.name, plugin.summary);
  if (!plugin.description.empty()) text += '\n' + plugin.description + '\n';
  std::string facts;
  if (!plugin.needs.empty()) facts += fmt::format("- Needs: {}\n", joined(plugin.needs));
  if (!plugin.handles.empty()) facts += fmt::format("- Handles: {}\n", joined(plugin.handles));
  if (!plugin.source.empty()) facts += fmt::format("- Source: {}\n", cell(plugin.source));
  if (!facts.empty()) text += '\n' + facts;
  if (!plugin.options.empty())
    text += "\n| option | takes | default | meaning |\n| --- | --- | --- | --- |\n";
  for (const OptionInfo& option : plugin.options) {
    text += fmt::format("| `{}` | {} | {} | {} |\n", option.name, allowed(option),
                        cell(default_of(option)), cell(option.about));
  }
  return text;
}

int reference(const Arguments& arguments) {
  const Catalog catalog = catalog_for(arguments);
  std::string text =
      "# Plugin reference\n\nMade from the manifests by `ravine reference`. `ravine describe NAME` "
      "adds an example.\n"
      "Every stage also takes `budget`. [Manifests](manifests.md) explains the traits.\n";
  for (const auto& [family, plugins] : by_family(catalog)) {
    text += "\n## " + family + '\n';
    for (const PluginInfo* plugin : plugins) text += reference_entry(*plugin);
  }
  print(text);
  return 0;
}

}  // namespace

Command list_command() {
  return {"list",
          {},
          "List the plugins and recipes.",
          {{"json", "", "print them as JSON"}, plugin_path_flag()},
          list};
}

Command describe_command() {
  return {"describe",
          {"NAME"},
          "Show a plugin's options, what it needs and handles, and an example.",
          {plugin_path_flag()},
          describe};
}

Command reference_command() {
  return {"reference",
          {},
          "Print the reference of all plugins, as Markdown.",
          {plugin_path_flag()},
          reference};
}

}  // namespace ravine::cli

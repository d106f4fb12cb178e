// `ravine new`: a plugin project that builds and works as it is.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <ravine/catalog.hpp>
#include <ravine/text.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/replaced.hpp"

namespace ravine::cli {
namespace {

namespace fs = std::filesystem;

/// A file of sdk/templates.
std::string template_text(const std::string& path) {
  const std::map<std::string_view, std::string_view> files{
#include "templates.inc"
  };
  return std::string(files.at(path));
}

/// The manifest's example, which is its last entry, as a run file.
std::string example_of(const std::string& manifest) {
  constexpr std::string_view key = "example: |";
  return replaced(manifest.substr(manifest.find(key) + key.size()), "\n  ", "\n").substr(1);
}

void check_name(const std::string& name) {
  const bool is_plain =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string::npos;
  if (name.empty() || !is_plain || name[0] < 'a') {
    throw UsageError(fmt::format(
        "`{}` cannot be a plugin's name; begin with a letter, and use only lower case, digits and "
        "hyphens",
        name));
  }
  if (name == "null") throw UsageError("`null` means nothing in YAML; choose another name");
  if (fs::exists(fs::symlink_status(name)))
    throw UsageError(fmt::format("`{}` exists already; choose another name, or remove it", name));
  const Catalog catalog;
  if (std::any_of(catalog.plugins().begin(), catalog.plugins().end(),
                  [&](const PluginInfo& plugin) { return plugin.name == name; })) {
    log(LogLevel::warning, fmt::format("there is a `{}` already; yours will hide it", name));
  }
}

void write_file(const fs::path& path, const std::string& text) {
  if (!(std::ofstream(path) << text << std::flush))
    throw std::runtime_error("cannot write " + path.string());
}

int write_project(const Arguments& arguments) {
  const std::string& kind = arguments.operands[0];
  const std::string& name = arguments.operands[1];
  const std::vector<std::string> kinds = plugin_kinds();
  if (std::find(kinds.begin(), kinds.end(), kind) == kinds.end()) {
    throw UsageError(fmt::format("KIND is `method`, `model` or `transform`, not `{}`{}", kind,
                                 did_you_mean(kind, kinds)));
  }
  const std::string language = arguments.has("language") ? arguments.value("language") : "c++";
  if (language != "c++" && language != "c")
    throw UsageError(fmt::format("`--language` is `c++` or `c`, not `{}`", language));
  check_name(name);

  const std::string extension = language == "c" ? ".c" : ".cpp";
  const std::string source = replaced(name, "-", "_") + extension;
  const fs::path prefix = fs::canonical("/proc/self/exe").parent_path().parent_path();
  std::string project = template_text("CMakeLists.txt.in");
  project = replaced(project, "@NAME@", name);
  project = replaced(project, "@LANGUAGE@", language == "c" ? "C" : "CXX");
  project = replaced(project, "@SOURCE@", source);
  project = replaced(project, "@PREFIX@", prefix.string());
  const auto named = [&](const std::string& file) {
    return replaced(template_text(kind + '/' + file), "my-" + kind, name);
  };

  const fs::path folder = name;
  fs::create_directory(folder);
  write_file(folder / "CMakeLists.txt", project);
  write_file(folder / source, named("plugin" + extension));
  write_file(folder / "plugin.yaml", named("plugin.yaml"));
  write_file(folder / "example.yaml", example_of(named("plugin.yaml")));
  print(
      fmt::format("Wrote the {1} {0} into ./{0}. To build it, try it and check it:\n\n"
                  "  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
                  "  ravine run {0}/example.yaml --plugin-path {0}/build\n"
                  "  ravine check-plugin {0}/build\n",
                  name, kind));
  return 0;
}

}  // namespace

std::vector<std::string> plugin_kinds() { return {"method", "model", "transform"}; }

Command new_command() {
  return {"new",
          {"KIND", "NAME"},
          "Write the project of a method, model or transform into ./NAME.",
          {{"language", "c++|c", "the language of its source; c++ if absent"}},
          write_project};
}

}  // namespace ravine::cli

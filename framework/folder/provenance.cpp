#include "folder/provenance.hpp"

#include <fmt/format.h>

#include <fstream>
#include <ravine/catalog.hpp>

#include "config/overrides.hpp"
#include "folder/digest.hpp"
#include "folder/journal.hpp"
#include "folder/run_folder.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {
namespace fs = std::filesystem;
namespace {

std::string hex(std::uint64_t sum) { return fmt::format("{:016x}", sum); }

std::string digest_of_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) return "unreadable";
  std::uint64_t sum = 0;
  for (std::string block(std::size_t{1} << 16U, '\0'); file;) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    sum = digest(std::string_view(block).substr(0, static_cast<std::size_t>(file.gcount())), sum);
  }
  return hex(sum);
}

Node with_model(Trees& trees, Node problem, Node model) {
  return model ? with_entry(trees, problem, trees.text("model", {}), model) : problem;
}

/// A `model`, without the options that say only how calls are made.
Node without_operational(Trees& trees, Node model, const PreparedRun& prepared) {
  if (!model.is_map() || model.size() != 1 || !model.item(0).is_map()) return model;
  Entries options = entries_of(model.item(0));
  for (const auto& used : prepared.planner.used()) {
    for (const Option& option : used.first->options) {
      if (!option.is_operational || used.first->info.name != model.key(0).text()) continue;
      std::erase_if(options,
                    [&](const auto& entry) { return entry.first.text() == option.info.name; });
    }
  }
  return trees.map({{model.key(0), trees.map(options, {})}}, {});
}

/// A model plugin's answers do not depend on the formulas over them. Formulas' own answers do.
std::string model_identity(const PreparedRun& prepared, Node problem) {
  std::string identity = prepared.services.value_dependencies;
  for (const auto& [key, value] : entries_of(problem)) {
    const bool matters = prepared.problem->has_model()
                             ? key.text() == "model"
                             : key.text() != "name" && key.text() != "variables";
    if (matters) identity += fmt::format("{}: {}\n", key.text(), to_yaml(value));
  }
  const Shape shape = shape_of(prepared.problem->model());
  for (const Variable& variable : shape.variables) identity += variable.name + ' ';
  for (const std::string& output : shape.outputs) identity += output + ' ';
  return identity;
}

/// The digests of the run's problem, if its model were `model`.
Provenance digests_with(Node model, const PreparedRun& prepared) {
  Trees trees;
  const Node problem = with_model(trees, prepared.file.problem, model);
  Provenance digests;
  digests.problem = hex(digest(to_yaml(problem)));
  digests.model = hex(digest(model_identity(prepared, problem)));
  return digests;
}

fs::path whole_path(const fs::path& path) {
  return fs::weakly_canonical(fs::absolute(path / ".").lexically_normal());
}

/// The stored relative path if there is such a file beneath it, or else the absolute one.
fs::path find_again(Node paths, const fs::path& folder, const fs::path& landmark) {
  fs::path found;
  for (const Node path : items_of(paths)) {
    const fs::path candidate = (whole_path(folder) / read_text(path, "a path")).lexically_normal();
    if (fs::exists(candidate / landmark)) return candidate;
    if (found.empty()) found = candidate;
  }
  return found;
}

}  // namespace

Provenance provenance_of(const PreparedRun& prepared) {
  Trees trees;
  Provenance provenance =
      digests_with(without_operational(trees, prepared.file.problem["model"], prepared), prepared);
  provenance.base = whole_path(prepared.file.folder);
  provenance.reused = prepared.request.reuse;
  for (const fs::path& file : prepared.services.dependencies) {
    const fs::path real = whole_path(file.parent_path()) / file.filename();
    provenance.files[real.lexically_proximate(provenance.base).string()] = digest_of_file(file);
  }
  for (const auto& used : prepared.planner.used()) {
    const Manifest& manifest = *used.first;
    const PluginInfo& info = manifest.info;
    provenance.plugins[info.name] = !info.version.empty() ? info.version
                                    : info.installed      ? version()
                                                          : "unknown";
    // Our own models keep their answers from release to release; another's may not.
    if (manifest.is_model() && !info.installed && manifest.built_in == nullptr) {
      provenance.files[manifest.library.filename().string()] = digest_of_file(manifest.library);
    }
  }
  return provenance;
}

std::string to_yaml(const Provenance& provenance, const fs::path& folder) {
  const auto paths = [&](const fs::path& path) {
    const fs::path whole = whole_path(path);
    return fmt::format("[{}, {}]",
                       text_to_yaml(whole.lexically_proximate(whole_path(folder)).string()),
                       text_to_yaml(whole.string()));
  };
  const auto section = [](const char* name, const std::map<std::string, std::string>& entries) {
    std::string text = fmt::format("{}:\n", name);
    for (const auto& [key, value] : entries)
      text += fmt::format("  {}: {}\n", text_to_yaml(key), text_to_yaml(value));
    return text;
  };
  std::string text = fmt::format("format: {}\nravine: {}\nbase: {}\n", folder_format, version(),
                                 paths(provenance.base));
  if (!provenance.reused.empty()) text += fmt::format("reused: {}\n", paths(provenance.reused));
  text += fmt::format("problem: \"{}\"\nmodel: \"{}\"\n", provenance.problem, provenance.model);
  if (provenance.earlier > 0) text += fmt::format("earlier: {}\n", provenance.earlier);
  return text + section("files", provenance.files) + section("plugins", provenance.plugins);
}

Provenance read_provenance(const fs::path& folder) {
  require_run_folder(folder);
  Documents documents;
  const Node root = documents.load(folder / file_name::provenance);
  documents.faults.raise();
  Provenance provenance;
  documents.faults.guard(root, [&] {
    if (read_count(root["format"], "`format`", 1, unlimited / 2) > folder_format) {
      root["format"].reject(fmt::format(
          "this run folder has format {}, but this Ravine reads up to {}; use a newer Ravine",
          root["format"].text(), folder_format));
    }
    provenance.problem = read_text(root["problem"], "`problem`");
    provenance.model = read_text(root["model"], "`model`");
    if (const Node earlier = root["earlier"])
      provenance.earlier =
          static_cast<std::size_t>(read_count(earlier, "`earlier`", 0, unlimited / 2));
    for (const auto& [name, sum] : entries_of(root["files"]))
      provenance.files.emplace(name.text(), sum.text());
    for (const auto& [name, its_version] : entries_of(root["plugins"]))
      provenance.plugins.emplace(name.text(), its_version.text());
    provenance.base = find_again(root["base"], folder,
                                 provenance.files.empty() ? "." : provenance.files.begin()->first);
    provenance.reused = find_again(root["reused"], folder, file_name::journal);
  });
  documents.faults.raise();
  return provenance;
}

Provenance read_provenance(const fs::path& folder, const PreparedRun& prepared) {
  Provenance then = read_provenance(folder);
  Documents documents;
  const Node kept = documents.load(folder / file_name::run)["problem"]["model"];
  if (!kept) return then;
  const Provenance whole = digests_with(kept, prepared);
  const Provenance plain =
      digests_with(without_operational(documents.trees, kept, prepared), prepared);
  if (then.problem == whole.problem) then.problem = plain.problem;
  if (then.model == whole.model) then.model = plain.model;
  return then;
}

bool has_same_options(const fs::path& folder, const PreparedRun& prepared) {
  Documents documents;
  const Node kept = documents.load(folder / file_name::run)["problem"]["model"];
  return !kept || to_yaml(kept) == to_yaml(prepared.file.problem["model"]);
}

void require_same_model(const Provenance& then, const Provenance& now, const fs::path& folder) {
  if (then.model != now.model) {
    refuse(folder,
           "the run kept here had another model, or other variables, outputs or constants for it, "
           "so its answers do not hold for this one");
  }
  Faults faults;
  for (const auto& file : then.files) {
    // The same contents under another path are the same file.
    const auto has_same = [&](const auto& other) {
      return other.second == file.second &&
             fs::path(other.first).filename() == fs::path(file.first).filename();
    };
    if (std::any_of(now.files.begin(), now.files.end(), has_same)) continue;
    faults.add(Fault{folder.string(), 0, 0,
                     fmt::format("`{}` has changed since this run was made, so its answers no "
                                 "longer hold; put the file back, or start a new run",
                                 file.first)});
  }
  faults.raise();
}

}  // namespace ravine::host

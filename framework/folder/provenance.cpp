#include "folder/provenance.hpp"

#include <fmt/core.h>

#include <fstream>
#include <ravine/catalog.hpp>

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

/// A model plugin's answers do not depend on the formulas over them. Formulas' own answers do.
std::string model_identity(const PreparedRun& prepared) {
  const Node problem = prepared.file.problem;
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
  Provenance provenance;
  provenance.base = whole_path(prepared.file.folder);
  provenance.reused = prepared.request.reuse;
  provenance.problem = hex(digest(to_yaml(prepared.file.problem)));
  provenance.model = hex(digest(model_identity(prepared)));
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

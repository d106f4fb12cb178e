#include "registry/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <mutex>

#include "registry/library.hpp"

namespace ravine::host {
namespace fs = std::filesystem;
namespace {

constexpr const char* manifest_name = "plugin.yaml";

/// Manifests up to four folders down, and the recipes of a `pipelines` folder, in a fixed order.
std::vector<fs::path> files_in(const fs::path& folder) {
  constexpr int deepest = 4;
  std::vector<fs::path> files;
  std::error_code error;
  const auto options = fs::directory_options::skip_permission_denied |
                       fs::directory_options::follow_directory_symlink;
  for (fs::recursive_directory_iterator at(folder, options, error); at != fs::end(at);
       at.increment(error)) {
    const fs::path& path = at->path();
    if (at.depth() >= deepest || path.filename().string().starts_with('.'))
      at.disable_recursion_pending();
    const bool is_recipe =
        path.extension() == ".yaml" && path.parent_path().filename() == "pipelines";
    if (path.filename() == manifest_name || is_recipe) files.push_back(path);
  }
  std::sort(files.begin(), files.end());
  return files;
}

bool is_built(const Manifest& manifest) {
  std::error_code error;
  return manifest.is_recipe() || fs::exists(manifest.library, error);
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  return fs::equivalent(a, b, error);
}

}  // namespace

Registry::Registry() : installation_(installation_folder()) {}

Registry::Entry Registry::finish(Manifest manifest) {
  Entry found{std::move(manifest), {}};
  try {
    documents_.faults.raise();
  } catch (const InputError& error) {
    found.faults = error.faults();
  }
  return found;
}

Registry::Entry Registry::read_file(const fs::path& file) {
  const Node root = documents_.load(file);
  const bool is_plugin = file.filename() == manifest_name;
  Manifest manifest;
  if (root.raw() != nullptr) {
    manifest = is_plugin ? read_manifest(root, documents_)
                         : read_recipe(root, file.stem().string(), documents_);
  }
  // A manifest too broken to give its name goes by its folder's, so that its use shows the fault.
  if (manifest.info.name.empty())
    manifest.info.name = (is_plugin ? file.parent_path().filename() : file.stem()).string();
  manifest.info.path = file.string();
  // It may be loaded in the middle of a run, after the model has changed the working folder.
  if (is_plugin) manifest.library = fs::absolute(file).replace_filename(manifest.info.name + ".so");
  const std::optional<fs::path> installed = installed_file(manifest.info.name);
  manifest.info.installed = installed && is_same_file(*installed, file);
  return finish(std::move(manifest));
}

void Registry::insert(Entry&& found) {
  const std::string name = found.manifest.info.name;
  const std::string path = found.manifest.info.path;
  const auto [at, is_new] = entries_.try_emplace(name, std::move(found));
  if (!is_new && !is_same_file(at->second.manifest.info.path, path)) at->second.hides = path;
}

void Registry::scan(const fs::path& folder) {
  std::map<std::string, Entry> here;
  for (const fs::path& file : files_in(folder)) {
    Entry found = read_file(file);
    const auto earlier = here.find(found.manifest.info.name);
    // A project's folder holds the manifest twice: with its sources, and beside its library.
    if (earlier == here.end() || !is_built(earlier->second.manifest)) {
      const std::string name = found.manifest.info.name;
      here.insert_or_assign(name, std::move(found));
    } else if (is_built(found.manifest) &&
               !is_same_file(file, earlier->second.manifest.info.path)) {
      earlier->second.faults.push_back(
          {file.string(), 0, 0,
           fmt::format("two plugins are named `{}`: this one and {}; rename or remove one",
                       earlier->first, earlier->second.manifest.info.path)});
    }
  }
  for (auto& named : here) insert(std::move(named.second));
}

void Registry::add_built_in(const std::string& manifest, const ravine_plugin& plugin,
                            Faults& faults) {
  const Node root = documents_.parse("manifest", manifest);
  Entry found = finish(root.raw() != nullptr ? read_manifest(root, documents_) : Manifest{});
  for (const Fault& fault : found.faults) faults.add(fault);
  found.manifest.built_in = &plugin;
  found.manifest.info.path = "this program";
  if (found.faults.empty()) insert(std::move(found));
}

void Registry::add_folder(const fs::path& folder, Node named_at, Faults& faults) {
  std::error_code error;
  if (fs::is_directory(folder, error)) return scan(folder);
  faults.add(named_at, fmt::format("the plugin path `{}` is not a folder", folder.string()));
}

void Registry::add_environment() {
  const char* variable = std::getenv("RAVINE_PLUGIN_PATH");
  const std::string path = variable != nullptr ? variable : "";
  for (std::size_t from = 0; from < path.size();) {
    const std::size_t to = std::min(path.find(':', from), path.size());
    // An empty part would mean the current folder, which is never searched unasked.
    if (to > from) scan(path.substr(from, to - from));
    from = to + 1;
  }
}

std::optional<fs::path> Registry::installed_file(const std::string& name) const {
  if (name.empty() || name.find_first_of("/.") != std::string::npos) return std::nullopt;
  std::error_code error;
  for (const fs::path& file : {installation_ / "plugins" / name / manifest_name,
                               installation_ / "pipelines" / (name + ".yaml")}) {
    if (fs::exists(file, error)) return file;
  }
  return std::nullopt;
}

/// An installed manifest is read once in a process, as its library is loaded once.
Registry::Entry Registry::read_installed(const std::string& name, const fs::path& file) {
  static std::mutex mutex;
  // It does not wait: in a forked worker, the thread that held the lock may be gone.
  const std::unique_lock lock(mutex, std::try_to_lock);
  if (!lock) return read_file(file);
  static Registry& shared = *new Registry;  // Its trees must outlive every run.
  if (const auto known = shared.entries_.find(name); known != shared.entries_.end())
    return known->second;
  Entry found = shared.read_file(file);
  if (found.faults.empty()) shared.entries_.emplace(name, found);
  return found;
}

Registry::Entry* Registry::entry(const std::string& name) {
  if (!entries_.contains(name)) {
    const std::optional<fs::path> file = installed_file(name);
    if (!file) return nullptr;
    entries_.emplace(name, read_installed(name, *file));
  }
  return &entries_.at(name);
}

const Manifest* Registry::find(const std::string& name, Faults& faults) {
  const Entry* found = entry(name);
  if (found == nullptr) return nullptr;
  for (const Fault& fault : found->faults) faults.add(fault);
  return found->faults.empty() ? &found->manifest : nullptr;
}

std::vector<std::string> Registry::names() {
  std::error_code error;
  for (const char* folder : {"plugins", "pipelines"}) {
    for (const auto& file : fs::directory_iterator(installation_ / folder, error))
      entry(file.path().stem().string());
  }
  std::vector<std::string> found;
  found.reserve(entries_.size());
  for (const auto& named : entries_) found.push_back(named.first);
  return found;
}

std::vector<const Manifest*> Registry::all() {
  std::vector<const Manifest*> manifests;
  for (const std::string& name : names()) {
    if (const Entry& found = entries_.at(name); found.faults.empty())
      manifests.push_back(&found.manifest);
  }
  return manifests;
}

std::vector<Fault> Registry::broken() const {
  std::vector<Fault> faults;
  for (const auto& named : entries_)
    faults.insert(faults.end(), named.second.faults.begin(), named.second.faults.end());
  return faults;
}

std::optional<std::string> Registry::shadow_warning(const std::string& name) {
  const Entry* found = entry(name);
  if (found == nullptr || found->manifest.info.installed) return std::nullopt;
  const std::string hidden =
      !found->hides.empty() ? found->hides : installed_file(name).value_or("").string();
  if (hidden.empty()) return std::nullopt;
  return fmt::format("two plugins are named `{}`: {} is used, and hides {}", name,
                     found->manifest.info.path, hidden);
}

}  // namespace ravine::host

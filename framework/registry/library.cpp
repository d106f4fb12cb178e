#include "registry/library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <boost/dll/shared_library.hpp>
#include <cstddef>
#include <stdexcept>

namespace ravine::host {
namespace {

constexpr const char* entry_symbol = "ravine_plugin_entry";

const ravine_plugin* open_library(const std::filesystem::path& path) {
  if (!std::filesystem::exists(path)) {
    throw std::runtime_error(fmt::format(
        "its library {} is missing; build the plugin, and keep the library beside plugin.yaml",
        path.string()));
  }
  void* entry = load_symbol(path, entry_symbol);
  if (entry == nullptr) {
    throw std::runtime_error(fmt::format(
        "{} does not export the symbol `{}`; end its source with RAVINE_STAGE or RAVINE_MODEL",
        path.string(), entry_symbol));
  }
  return reinterpret_cast<decltype(&ravine_plugin_entry)>(entry)();
}

}  // namespace

void* load_symbol(const std::filesystem::path& path, const char* symbol) {
  namespace dll = boost::dll;
  // Never unloaded: its exceptions' types and its threads' destructors may outlive any run.
  const auto mode = dll::load_mode::rtld_now | dll::load_mode::rtld_local |
                    static_cast<dll::load_mode::type>(RTLD_NODELETE);
  const dll::shared_library library(std::filesystem::absolute(path), mode);
  return library.has(symbol) ? &library.get<char>(symbol) : nullptr;
}

const ravine_plugin& load_plugin(const Manifest& manifest) {
  const ravine_plugin* plugin =
      manifest.built_in != nullptr ? manifest.built_in : open_library(manifest.library);
  const std::string file = manifest.built_in != nullptr ? "its code" : manifest.library.string();
  if (plugin == nullptr) throw std::runtime_error(file + " returns no plugin");
  if (plugin->interface_version != RAVINE_INTERFACE_VERSION) {
    throw std::runtime_error(
        fmt::format("{} was built for interface version {}, but this Ravine has version {}; "
                    "rebuild the plugin against this Ravine",
                    file, plugin->interface_version, RAVINE_INTERFACE_VERSION));
  }
  if (plugin->size < offsetof(ravine_plugin, extension) || plugin->name == nullptr) {
    throw std::runtime_error(file + " leaves the `size` or the `name` of its ravine_plugin unset");
  }
  if (plugin->name != manifest.info.name) {
    throw std::runtime_error(
        fmt::format("{} calls itself `{}`, but its manifest says `{}`; make them agree", file,
                    plugin->name, manifest.info.name));
  }
  const bool is_complete = manifest.is_model() ? plugin->open != nullptr && plugin->close != nullptr
                                               : plugin->run != nullptr;
  if (!is_complete) {
    throw std::runtime_error(fmt::format(
        "its manifest says it is a {}, but {} has no {}; make them agree", manifest.info.kind, file,
        manifest.is_model() ? "`open` and `close`" : "`run`"));
  }
  return *plugin;
}

const std::filesystem::path& installation_folder() {
  static const std::filesystem::path folder = [] {
    Dl_info library{};
    dladdr(reinterpret_cast<void*>(&open_library), &library);
    std::error_code error;
    return std::filesystem::canonical(library.dli_fname, error).parent_path() / "ravine";
  }();
  return folder;
}

/// The library may have been loaded by a relative path, which the program's next `chdir` spoils.
[[gnu::constructor]] static void find_installation_on_loading() { installation_folder(); }

}  // namespace ravine::host

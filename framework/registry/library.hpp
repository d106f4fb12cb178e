// Loading a plugin's code.
#pragma once

#include <filesystem>

#include "registry/manifest.hpp"

namespace ravine::host {

/// Loads the library, never to unload it, and checks it against its manifest.
/// Throws std::runtime_error, with a message for the user.
const ravine_plugin& load_plugin(const Manifest& manifest);

/// Loads a library for good. Null if it lacks the symbol. Throws std::runtime_error.
void* load_symbol(const std::filesystem::path& path, const char* symbol);

/// The folder beside the host library that holds `plugins` and `pipelines`.
const std::filesystem::path& installation_folder();

}  // namespace ravine::host

// The formula plugin as it was built.
#pragma once

#include <dlfcn.h>

#include "bare_host.hpp"
#include "support/files.hpp"

namespace ravine::test {

inline const ravine_plugin& formula_plugin() {
  static void* const library =
      dlopen((build_folder() / "lib/ravine/plugins/formula/formula.so").c_str(), RTLD_NOW);
  if (library == nullptr) throw Broken("the formula plugin is not built");
  return *reinterpret_cast<decltype(&ravine_plugin_entry)>(dlsym(library, "ravine_plugin_entry"))();
}

}  // namespace ravine::test

// The contract that every plugin keeps, as cases to run one by one.
#pragma once

#include <functional>
#include <ravine/point.hpp>
#include <string>
#include <vector>

#include "ravine/catalog.hpp"
#include "ravine/export.hpp"

namespace ravine {

enum class Verdict { passed, failed, skipped };

struct CaseResult {
  Verdict verdict = Verdict::passed;
  std::string detail;  ///< What went wrong, with a run file that shows it; or why it was skipped.
  /// Where the minimum is known: the share of the way down from the start that the stage left.
  double shortfall = not_a_number;
};

struct ContractCase {
  std::string name;
  /// Loads the plugin and runs it in this process, so a crash or a hang is the caller's.
  std::function<CaseResult()> run;
};

/// The cases for an installed plugin, or one on `plugin_path`; none for a recipe. If the first
/// fails, the plugin cannot be loaded. Throws InputError if its manifest is missing or wrong.
RAVINE_API std::vector<ContractCase> contract_of(const std::string& plugin,
                                                 const std::vector<std::string>& plugin_path = {});

struct FolderContents {
  std::vector<PluginInfo> plugins;
  std::vector<Fault> faults;  ///< Of the manifests that could not be read.
};

/// What a folder of the search path holds. Loads no code. Throws InputError if it is no folder.
RAVINE_API FolderContents plugins_in(const std::string& folder);

}  // namespace ravine

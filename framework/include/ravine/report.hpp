// A kept run as one HTML page, and the schema of run files.
#pragma once

#include <string>
#include <vector>

#include "ravine/catalog.hpp"
#include "ravine/export.hpp"

namespace ravine {

struct ReportOptions {
  /// Up to six variables, whose pairs the page can plot. With none, the first that are not fixed.
  std::vector<std::string> variables{};
  /// Whether a model from outside the installation may be loaded, to draw its level lines.
  bool load_outside = false;
};

/// Writes `report.html` into a run folder, whether or not the run has ended, and returns its path.
/// Calls the model only if it is cheap. Throws InputError, and std::runtime_error if it cannot
/// write.
RAVINE_API std::string write_report(const std::string& folder, const ReportOptions& options = {});

/// A JSON Schema (draft 7) for run files, with the options of the catalog's plugins.
RAVINE_API std::string run_file_schema(const Catalog& catalog);

}  // namespace ravine

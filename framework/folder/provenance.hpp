// What a kept run depended on, so that it is never mixed with the answers of a changed model.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace ravine::host {

class PreparedRun;

struct Provenance {
  std::filesystem::path base;    ///< The folder that the run file's paths are relative to.
  std::filesystem::path reused;  ///< The run folder that it took answers from, if any.
  std::string problem;           ///< A digest of the run file's `problem`.
  std::string model;             ///< Of all that the model's answers depend on, but for files.
  /// How many of the journal's first calls are counted before the pipeline runs.
  std::size_t earlier = 0;
  std::map<std::string, std::string> files;    ///< Each one's digest.
  std::map<std::string, std::string> plugins;  ///< Each one's version.
};

Provenance provenance_of(const PreparedRun& prepared);
/// Paths are kept relative to `folder`, so that it can be moved together with what it needs.
std::string to_yaml(const Provenance& provenance, const std::filesystem::path& folder);
/// Throws InputError, also for a format newer than ours.
Provenance read_provenance(const std::filesystem::path& folder);

/// The same, with digests that can be compared with those of `prepared`. The first release's
/// included the model's operational options, such as a timeout.
Provenance read_provenance(const std::filesystem::path& folder, const PreparedRun& prepared);
/// Whether the model's options are written as they are in the folder, the operational ones too.
bool has_same_options(const std::filesystem::path& folder, const PreparedRun& prepared);

/// Throws InputError, naming what differs, unless the model gives the answers that it gave then.
void require_same_model(const Provenance& then, const Provenance& now,
                        const std::filesystem::path& folder);

}  // namespace ravine::host

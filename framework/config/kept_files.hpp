// The names of the files in a run's folder.
#pragma once

#include <filesystem>
#include <string>

namespace ravine::host {

namespace file_name {
inline constexpr const char* run = "run.yaml";
inline constexpr const char* provenance = "provenance.yaml";
inline constexpr const char* journal = "journal.sqlite";
inline constexpr const char* result = "result.json";
inline constexpr const char* lock = ".lock";
}  // namespace file_name

/// Whether it is a file that a run keeps open, and writes.
inline bool is_written_by_host(const std::filesystem::path& file) {
  const std::string name = file.filename();
  return name == file_name::lock || name.starts_with(file_name::journal);
}

}  // namespace ravine::host

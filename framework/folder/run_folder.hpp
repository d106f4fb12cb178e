// The folder that keeps a run: its lock, and writing to it safely.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "config/kept_files.hpp"

namespace ravine::host {

class Heartbeat;

/// Holds the folder's lock while it lives. Opening throws InputError.
class RunFolder {
 public:
  /// A folder that is new or empty.
  static RunFolder create(const std::filesystem::path& path);
  /// The first of `stem.run`, `stem.run-2`, ... that does not exist.
  static RunFolder create_numbered(const std::string& stem);
  static RunFolder reopen(const std::filesystem::path& path);
  RunFolder(RunFolder&& other) noexcept;
  ~RunFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  explicit RunFolder(std::filesystem::path path);

  std::filesystem::path path_;
  int lock_;
  std::unique_ptr<Heartbeat> heartbeat_;
};

/// Throws InputError unless `path` holds a run.
void require_run_folder(const std::filesystem::path& path);

/// The file has either its old contents or the new, whatever happens. Throws std::runtime_error.
void replace_file(const std::filesystem::path& file, std::string_view contents);

[[noreturn]] void refuse(const std::filesystem::path& path, const std::string& message);

}  // namespace ravine::host

#include "folder/run_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <ravine/input_error.hpp>
#include <thread>
#include <utility>

#include "folder/heartbeat.hpp"

namespace ravine::host {
namespace fs = std::filesystem;
namespace {

std::string last_error() { return std::generic_category().message(errno); }

/// False if another run has it. Locks may be missing, or not reach this machine.
bool take_lock(int file) {
  // The workers of a run that was just killed may hold it a moment longer.
  for (int attempt = 0; attempt < 10; ++attempt) {
    if (flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
  }
  return false;
}

/// Nothing in it but, perhaps, what a run left that was killed before it had begun.
bool is_vacant(const fs::path& path) {
  for (const auto& entry : fs::directory_iterator(path)) {
    const std::string name = entry.path().filename().string();
    const bool is_ours = name == file_name::lock || name.starts_with(file_name::provenance) ||
                         name == std::string(file_name::run) + ".part";
    if (!is_ours || !fs::exists(path / file_name::lock)) return false;
  }
  return true;
}

}  // namespace

void refuse(const fs::path& path, const std::string& message) {
  throw InputError({{path.string(), 0, 0, message}});
}

RunFolder::RunFolder(fs::path path)
    : path_(std::move(path)),
      lock_(open((path_ / file_name::lock).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (lock_ < 0) refuse(path_, "cannot write to the folder: " + last_error());
  if (take_lock(lock_) && !has_heartbeat(path_ / file_name::lock)) {
    heartbeat_ = std::make_unique<Heartbeat>(path_ / file_name::lock);
    return;
  }
  close(lock_);
  refuse(path_,
         "the folder is in use by a run that is still going; wait for it, or name another folder");
}

RunFolder::RunFolder(RunFolder&& other) noexcept
    : path_(std::move(other.path_)),
      lock_(std::exchange(other.lock_, -1)),
      heartbeat_(std::move(other.heartbeat_)) {}

RunFolder::~RunFolder() {
  heartbeat_.reset();
  if (lock_ >= 0) close(lock_);
}

RunFolder RunFolder::create(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) refuse(path, "cannot make the folder: " + error.message());
  if (!fs::exists(path / file_name::lock) && !fs::exists(path / file_name::provenance) &&
      !is_vacant(path)) {
    refuse(path, "the folder is not empty; name a new one");
  }
  RunFolder folder(path);
  if (!is_vacant(path))
    refuse(path, fmt::format("the folder holds another run; go on with it by `ravine resume {}`, "
                             "or name a new folder",
                             path.string()));
  return folder;
}

RunFolder RunFolder::create_numbered(const std::string& stem) {
  for (int number = 1;; ++number) {
    const fs::path path = number == 1 ? stem + ".run" : fmt::format("{}.run-{}", stem, number);
    std::error_code error;
    if (fs::create_directory(path, error)) return RunFolder(path);
    if (!fs::exists(path))
      refuse(path, fmt::format("cannot make the run folder: {}; name another with --out",
                               error.message()));
  }
}

RunFolder RunFolder::reopen(const fs::path& path) {
  require_run_folder(path);
  return RunFolder(path);
}

void require_run_folder(const fs::path& path) {
  for (const char* name : {file_name::provenance, file_name::run}) {
    std::error_code error;
    if (!fs::exists(path / name, error))
      refuse(path,
             fmt::format(
                 "this is not a run folder: it has no {}; `ravine run FILE --out DIR` makes one",
                 name));
  }
}

void replace_file(const fs::path& file, std::string_view contents) {
  const fs::path part = file.string() + ".part";
  std::FILE* stream = std::fopen(part.c_str(), "wbe");
  bool is_written = stream != nullptr &&
                    std::fwrite(contents.data(), 1, contents.size(), stream) == contents.size() &&
                    std::fflush(stream) == 0 && fsync(fileno(stream)) == 0;
  is_written = stream != nullptr && std::fclose(stream) == 0 && is_written;
  if (is_written && std::rename(part.c_str(), file.c_str()) == 0) return;
  const std::string reason = last_error();
  std::remove(part.c_str());
  throw std::runtime_error(fmt::format("cannot write {}: {}", file.string(), reason));
}

}  // namespace ravine::host

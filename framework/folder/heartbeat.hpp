// How a run shows that it is alive where no lock can: it keeps writing to its folder's lock file.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

namespace ravine::host {

/// Whether another run is writing to `file`. After a crash on another machine, it takes some
/// seconds to be sure.
bool has_heartbeat(const std::filesystem::path& file);

/// Writes the machine, the process and a count to `file` while it lives, and then empties it.
class Heartbeat {
 public:
  explicit Heartbeat(const std::filesystem::path& file);
  Heartbeat(const Heartbeat&) = delete;
  ~Heartbeat();

 private:
  void beat();
  void keep_beating();

  std::filesystem::path file_;
  long count_ = 0;
  std::mutex mutex_;
  std::condition_variable wakes_;
  bool is_ending_ = false;
  std::thread thread_;
};

}  // namespace ravine::host

#include "folder/heartbeat.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>

namespace ravine::host {
namespace {

constexpr std::chrono::milliseconds beat_interval{500};
/// A busy file server may hold a beat up.
constexpr int missed_beats_of_the_dead = 10;

std::string machine_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

struct Beat {
  pid_t process = 0;
  long count = 0;
  std::string machine;
};

/// The file is opened anew each time, which is what makes NFS fetch or send its contents.
Beat read_beat(const std::filesystem::path& file) {
  Beat beat;
  std::ifstream text(file);
  text.imbue(std::locale::classic());
  text >> beat.process >> beat.count >> beat.machine;
  return beat;
}

}  // namespace

bool has_heartbeat(const std::filesystem::path& file) {
  constexpr int looks_per_beat = 10;
  const Beat first = read_beat(file);
  for (int look = 0; look < looks_per_beat * missed_beats_of_the_dead; ++look) {
    const Beat now = read_beat(file);
    if (now.process <= 0) return false;
    if (now.machine == machine_name() && kill(now.process, 0) != 0 && errno == ESRCH) return false;
    if (now.count != first.count) return true;
    std::this_thread::sleep_for(beat_interval / looks_per_beat);
  }
  return false;
}

Heartbeat::Heartbeat(const std::filesystem::path& file) : file_(std::filesystem::absolute(file)) {
  beat();
  thread_ = std::thread([this] { keep_beating(); });
}

Heartbeat::~Heartbeat() {
  {
    const std::lock_guard lock(mutex_);
    is_ending_ = true;
  }
  wakes_.notify_one();
  thread_.join();
  std::error_code error;
  std::filesystem::resize_file(file_, 0, error);
}

void Heartbeat::beat() {
  const std::string line = fmt::format("{} {} {}\n", getpid(), ++count_, machine_name());
  const int file = open(file_.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) return;
  // On a full disk this fails, and the journal will say so.
  [[maybe_unused]] const ssize_t written = write(file, line.data(), line.size());
  close(file);
}

void Heartbeat::keep_beating() {
  sigset_t all;  // The program's signals are for its own threads.
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  std::unique_lock lock(mutex_);
  while (!wakes_.wait_for(lock, beat_interval, [this] { return is_ending_; })) beat();
}

}  // namespace ravine::host

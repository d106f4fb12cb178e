#include "workers/deadlock.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>

#include <array>
#include <ctime>
#include <filesystem>
#include <fstream>

namespace ravine::host {
namespace {

/// The file has the number of the system call that the thread is in, and then its arguments.
bool waits_within_process(const std::filesystem::path& thread) {
  std::ifstream file(thread / "syscall");
  file.imbue(std::locale::classic());
  long call = -1;
  std::array<std::uint64_t, 4> arguments{};
  file >> call >> std::hex;
  for (std::uint64_t& argument : arguments) file >> argument;
  if (!file) return false;
#ifdef SYS_pause
  if (call == SYS_pause) return true;
#endif
  const auto& [address, operation, value, timeout] = arguments;
  return call == SYS_futex && (operation & FUTEX_PRIVATE_FLAG) != 0 && timeout == 0;
}

}  // namespace

std::optional<std::int64_t> time_if_all_wait(int process) {
  namespace fs = std::filesystem;
  std::error_code error;
  for (fs::directory_iterator thread("/proc/" + std::to_string(process) + "/task", error);
       !error && thread != fs::end(thread); thread.increment(error)) {
    if (!waits_within_process(*thread)) return std::nullopt;
  }
  clockid_t clock{};
  timespec used{};
  if (error || clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &used) != 0)
    return std::nullopt;
  return used.tv_sec * std::int64_t{1'000'000'000} + used.tv_nsec;
}

}  // namespace ravine::host

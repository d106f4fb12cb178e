#include "launch.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <ravine/errors.hpp>
#include <ravine/text.hpp>
#include <system_error>

#include "shepherd.h"

namespace ravine::command {
namespace {

std::string reason(int error) { return std::generic_category().message(error); }

/// It lies beside this library.
std::string shepherd_path() {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&shepherd_path), &library);
  return std::filesystem::path(library.dli_fname).replace_filename("ravine-shepherd");
}

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 2);
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

/// Destroying it ends the program, and waits until all of it is gone.
class Shepherd {
 public:
  explicit Shepherd(const Launch& launch) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
      throw Broken("cannot start the program: " + reason(errno));
    const int error = spawn(launch, ends[1]);
    close(ends[1]);
    lifeline_ = ends[0];
    if (error == 0) return;
    close(lifeline_);
    throw Broken("cannot start the program, by way of " + shepherd_path() + ": " + reason(error));
  }
  Shepherd(const Shepherd&) = delete;
  ~Shepherd() {
    shutdown(lifeline_, SHUT_WR);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
    close(lifeline_);
  }

  bool has_ended_within(int milliseconds) const {
    pollfd event{lifeline_, POLLIN, 0};
    return poll(&event, 1, milliseconds) > 0;
  }

  shepherd_report report() const {
    shepherd_report report{};
    if (recv(lifeline_, &report, sizeof report, MSG_WAITALL) != sizeof report)
      throw Broken("the process that watched over the program was killed");
    return report;
  }

 private:
  /// posix_spawn, because MPI and threads both dislike fork.
  int spawn(const Launch& launch, int lifeline) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, lifeline, shepherd_lifeline);
    posix_spawn_file_actions_addclosefrom_np(&actions, shepherd_lifeline + 1);
    posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO,
                                     launch.input.empty() ? "/dev/null" : launch.input.c_str(),
                                     O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output_file, O_WRONLY | O_CREAT,
                                     0666);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, error_file, O_WRONLY | O_CREAT, 0666);
    // A session of its own keeps Ctrl-C from the program, whose death would pass for a failed
    // point.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

    std::string path = shepherd_path();
    std::vector<char*> words = pointers_to(launch.words);
    words.insert(words.begin(), path.data());
    const int error = posix_spawn(&id_, path.c_str(), &actions, &attributes, words.data(),
                                  pointers_to(launch.environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
  }

  pid_t id_ = 0;
  int lifeline_ = -1;
};

}  // namespace

Exit run_program(const Launch& launch, const std::function<bool()>& stopping) {
  constexpr int poll_milliseconds = 20;
  const auto began = std::chrono::steady_clock::now();
  const Shepherd shepherd(launch);
  while (!shepherd.has_ended_within(poll_milliseconds)) {
    if (stopping()) throw Stopped{};
    if (std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() >
        launch.timeout) {
      return {0, "it was killed at its timeout of " + show(launch.timeout) + " s"};
    }
  }
  const shepherd_report report = shepherd.report();
  if (report.start_error != 0) {
    const bool may_be_script = report.start_error == ENOENT || report.start_error == ENOEXEC;
    throw Broken("cannot start " + launch.words[0] + ": " + reason(report.start_error) +
                 (may_be_script
                      ? "; a script needs a first line such as #!/bin/sh, with Unix line ends"
                      : ""));
  }
  if (WIFEXITED(report.status)) return {WEXITSTATUS(report.status)};
  // A batch system signals every process of a job at once: that is no fault of this point.
  if (stopping()) throw Stopped{};
  const char* signal = sigdescr_np(WTERMSIG(report.status));
  return {0, std::string("it died of a signal: ") + (signal != nullptr ? signal : "unknown")};
}

std::vector<std::string> inherited_environment() {
  const bool is_in_job = std::getenv("OMPI_COMM_WORLD_RANK") != nullptr ||
                         std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
  std::vector<std::string> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const bool is_mpi = text.starts_with("OMPI_") || text.starts_with("PMIX_") ||
                        text.starts_with("PMI_") || text.starts_with("ORTE_") ||
                        text.starts_with("OPAL_");
    if (!(is_in_job && is_mpi) && !text.starts_with("PWD=")) environment.emplace_back(text);
  }
  return environment;
}

}  // namespace ravine::command

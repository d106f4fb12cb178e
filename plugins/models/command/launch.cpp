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
#include <cmath>
#include <cstring>
#include <ravine/errors.hpp>
#include <ravine/text.hpp>
#include <system_error>

#include "job_signal.hpp"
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
  pointers.reserve(texts.size() + 1);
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
    const auto redirect = [&](int stream, const std::string& file, int flags) {
      posix_spawn_file_actions_addopen(&actions, stream, (launch.folder / file).c_str(), flags,
                                       0666);
    };
    redirect(STDIN_FILENO, launch.input.empty() ? "/dev/null" : launch.input, O_RDONLY);
    redirect(STDOUT_FILENO, output_file, O_WRONLY | O_CREAT);
    redirect(STDERR_FILENO, error_file, O_WRONLY | O_CREAT);
    // A session of its own keeps Ctrl-C from the program, whose death would pass for a failed
    // point.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

    std::vector<std::string> words{shepherd_path(), launch.folder,
                                   std::to_string(std::lround(1000 * launch.grace))};
    words.insert(words.end(), launch.words.begin(), launch.words.end());
    const int error =
        posix_spawn(&id_, words[0].c_str(), &actions, &attributes, pointers_to(words).data(),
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
  const auto seconds = [began] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  };
  const Shepherd shepherd(launch);
  while (!shepherd.has_ended_within(poll_milliseconds)) {
    if (stopping()) throw Stopped{};
    if (seconds() > launch.timeout)
      return {0, "it was killed at its timeout of " + show(launch.timeout) + " s"};
  }
  const shepherd_report report = shepherd.report();
  if (report.start_error != 0) {
    const bool may_be_script = report.start_error == ENOENT || report.start_error == ENOEXEC;
    throw Broken("cannot start " + launch.words[0] + ": " + reason(report.start_error) +
                 (may_be_script
                      ? "; a script needs a first line such as #!/bin/sh, with Unix line ends"
                      : ""));
  }
  // What a signalled program leaves may look like an answer, and be only its last iteration.
  heed_stop(stopping, shows_job_signal(report) ? signal_delay_seconds : 0);
  if (WIFEXITED(report.status)) return {WEXITSTATUS(report.status), {}, seconds()};
  return {0, std::string("it died of a signal: ") + strsignal(WTERMSIG(report.status)), seconds()};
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

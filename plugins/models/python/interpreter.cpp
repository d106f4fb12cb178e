#include "interpreter.hpp"

#include <dlfcn.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <ravine/errors.hpp>
#include <ravine/text.hpp>
#include <system_error>
#include <utility>

#include "models/command/job_signal.hpp"
#include "models/command/shepherd.h"

namespace ravine::python {
namespace {

std::string beside_plugin(const char* file) {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&beside_plugin), &library);
  return std::filesystem::path(library.dli_fname).replace_filename(file);
}

/// A connected pair of sockets, which closes the ends that were not taken.
struct SocketPair {
  SocketPair() {
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
      throw Broken("cannot start Python: " + std::generic_category().message(errno));
  }
  SocketPair(const SocketPair&) = delete;
  ~SocketPair() {
    for (const int end : ends) {
      if (end >= 0) close(end);
    }
  }
  int take_ours() { return std::exchange(ends[0], -1); }
  int theirs() const { return ends[1]; }

  std::array<int, 2> ends{};
};

bool is_readable_within(int socket, int milliseconds) {
  pollfd event{socket, POLLIN, 0};
  return poll(&event, 1, milliseconds) > 0;
}

void send_all(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return;  // The process has died, as its reply will show.
    if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
}

}  // namespace

Interpreter::Interpreter(const std::string& program, const std::string& folder)
    : program_(program) {
  SocketPair talk;
  SocketPair lifeline;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, talk.theirs(), STDIN_FILENO);
  // What the function prints must not mix with the result.
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, lifeline.theirs(), shepherd_lifeline);
  posix_spawnattr_t session;  // Ctrl-C in the terminal would pass for a crash.
  posix_spawnattr_init(&session);
  posix_spawnattr_setflags(&session, POSIX_SPAWN_SETSID);

  constexpr const char* grace_milliseconds = "500";
  std::array<std::string, 6> words{
      beside_plugin("ravine-shepherd"), folder, grace_milliseconds, program, "-u",
      beside_plugin("worker.py")};
  std::array<char*, 7> pointers{};
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  const int error =
      posix_spawn(&shepherd_, pointers[0], &files, &session, pointers.data(), environ);
  posix_spawnattr_destroy(&session);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0)
    throw Broken("cannot start " + words[0] + ": " + std::generic_category().message(error));
  socket_ = talk.take_ours();
  lifeline_ = lifeline.take_ours();
}

Interpreter::~Interpreter() {
  // One that is idle ends by itself, and gets the time to flush its files.
  constexpr int exit_milliseconds = 2000;
  shutdown(socket_, SHUT_WR);
  if (!is_busy_) is_readable_within(lifeline_, exit_milliseconds);
  shutdown(lifeline_, SHUT_WR);
  while (waitpid(shepherd_, nullptr, 0) < 0 && errno == EINTR) {
  }
  close(lifeline_);
  close(socket_);
}

Reply Interpreter::ask(std::string_view question, double timeout,
                       const std::function<bool()>& stopping) {
  constexpr int poll_milliseconds = 20;
  const auto began = std::chrono::steady_clock::now();
  is_busy_ = true;
  send_all(socket_, question);
  while (!is_readable_within(socket_, poll_milliseconds)) {
    if (stopping()) throw Stopped{};
    if (std::chrono::steady_clock::now() - began > std::chrono::duration<double>(timeout))
      return {Reply::Kind::lost, "it was killed at its timeout of " + show(timeout) + " s"};
  }
  struct {
    Reply::Kind kind;
    std::uint32_t length;
  } head{};
  if (receive(&head, sizeof head)) {
    Reply reply{head.kind, std::string(head.length, '\0')};
    is_busy_ = !receive(reply.payload.data(), head.length);
    if (!is_busy_) return reply;
  }
  if (stopping()) throw Stopped{};
  return {Reply::Kind::lost, cause_of_death(stopping)};
}

bool Interpreter::receive(void* bytes, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = recv(socket_, static_cast<char*>(bytes) + done, size - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return true;
}

std::string Interpreter::cause_of_death(const std::function<bool()>& stopping) const {
  shepherd_report report{};
  if (recv(lifeline_, &report, sizeof report, MSG_WAITALL) != sizeof report)
    return "the process that watched over Python was killed";
  if (report.start_error != 0)
    return "cannot start " + program_ + ": " + std::generic_category().message(report.start_error);
  if (command::shows_job_signal(report))
    command::heed_stop(stopping, command::signal_delay_seconds);
  if (WIFEXITED(report.status))
    return "Python ended with exit code " + std::to_string(WEXITSTATUS(report.status));
  return std::string("Python died of a signal: ") + strsignal(WTERMSIG(report.status));
}

}  // namespace ravine::python

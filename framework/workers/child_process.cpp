// The child is a fork with no exec, so that it has the opened model, even one that is a lambda of
// the embedding program. The parent never calls the model, so each new child starts clean.
#include "workers/child_process.hpp"

#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <system_error>
#include <utility>

#include "evaluation/wire.hpp"

namespace ravine::host {
namespace {

/// Repeats `move(offset)`, a partial read or write, until `size` bytes have moved.
template <class Move>
bool move_all(std::size_t size, const Move& move) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t moved = move(done);
    if (moved == 0 || (moved < 0 && errno != EINTR)) return false;
    if (moved > 0) done += static_cast<std::size_t>(moved);
  }
  return true;
}

bool send_message(int socket, std::string_view message) {
  const std::size_t size = message.size();
  const std::string framed =
      std::string(reinterpret_cast<const char*>(&size), sizeof size).append(message);
  return move_all(framed.size(), [&](std::size_t at) {
    return send(socket, &framed[at], framed.size() - at, MSG_NOSIGNAL);
  });
}

std::optional<std::string> receive_message(int socket) {
  const auto fill = [socket](char* bytes, std::size_t size) {
    return move_all(size, [&](std::size_t at) { return recv(socket, bytes + at, size - at, 0); });
  };
  std::size_t size = 0;
  if (!fill(reinterpret_cast<char*>(&size), sizeof size)) return std::nullopt;
  std::string message(size, '\0');
  if (!fill(message.data(), size)) return std::nullopt;
  return message;
}

/// A model that calls exit() must not run the clean-up of the program that this is a copy of.
void leave_at_once(int code, void* runtimes) {
  // It may be leaving from within an I/O statement.
  static_cast<Runtimes*>(runtimes)->flush_fortran_if_free();
  static_cast<Runtimes*>(runtimes)->flush_all();
  std::_Exit(code);
}

[[noreturn]] void serve(const ravine_problem& model, Inheritance& inheritance, int socket,
                        pid_t parent) noexcept {
  // A group of its own: Ctrl-C is for the host alone, which can then kill all that this started.
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) std::_Exit(0);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    std::signal(signal, SIG_DFL);
  std::signal(SIGTTOU, SIG_IGN);
  inheritance.files->drop_buffered_output();
  inheritance.files->make_own(inheritance.has_siblings);
  if (!inheritance.keeps_standard_output) dup2(STDERR_FILENO, STDOUT_FILENO);
  on_exit(leave_at_once, &inheritance.runtimes);

  inheritance.runtimes.with_fresh_threads([&] {
    while (const std::optional<std::string> question = receive_message(socket)) {
      const std::string reply = reply_to(*question, model);
      inheritance.runtimes.flush_all();  // A worker is ended without warning.
      if (!send_message(socket, reply)) break;
    }
  });
  std::_Exit(0);
}

}  // namespace

Inheritance::Inheritance(bool are_several, bool keep_output)
    : has_siblings(are_several), keeps_standard_output(keep_output) {
  runtimes.flush_fortran_if_free();  // This moves the files' offsets.
  files.emplace();
}

ChildProcess::ChildProcess(const ravine_problem& model, Inheritance& inheritance,
                           std::span<const int> siblings) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot connect to a worker process");
  }
  // Or the child would write what is buffered a second time.
  inheritance.runtimes.flush_fortran_if_free();
  std::cout.flush();
  std::clog.flush();
  std::fflush(stdout);
  const pid_t parent = getpid();
  id_ = fork();
  if (id_ == 0) {
    close(ends[0]);
    for (const int sibling : siblings) close(sibling);
    serve(model, inheritance, ends[1], parent);
  }
  const int error = errno;
  close(ends[1]);
  socket_ = ends[0];
  if (id_ < 0) {
    close(socket_);
    throw std::system_error(error, std::generic_category(), "cannot start a worker process");
  }
  setpgid(id_, id_);
}

ChildProcess::~ChildProcess() {
  end();
  close(socket_);
}

void ChildProcess::ask(std::string_view question) const { send_message(socket_, question); }

std::optional<std::string> ChildProcess::reply() const { return receive_message(socket_); }

ChildProcess::Death ChildProcess::end() {
  const pid_t id = std::exchange(id_, 0);
  if (id == 0) return {};
  kill(-id, SIGKILL);
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  if (!WIFSIGNALED(status)) return {fmt::format("called exit({})", WEXITSTATUS(status))};
  const int signal = WTERMSIG(status);
  return {fmt::format("crashed ({})", strsignal(signal)),
          signal == SIGTERM || signal == SIGINT || signal == SIGHUP};
}

}  // namespace ravine::host

// The child is a fork with no exec, so that it has the opened model, even one that is a lambda of
// the embedding program. The parent never calls the model, so each new child starts clean.
#include "workers/child_process.hpp"

#include <fmt/core.h>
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

[[noreturn]] void serve(const ravine_problem& model, int socket, pid_t parent) noexcept {
  // A group of its own: Ctrl-C is for the host alone, which can then kill all that this started.
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) std::_Exit(0);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    std::signal(signal, SIG_DFL);
  std::signal(SIGTTOU, SIG_IGN);
  dup2(STDERR_FILENO, STDOUT_FILENO);  // What the model prints must not get into the result.
  // A model that calls exit() must not run the clean-up of the program that this is a copy of.
  on_exit(
      [](int code, void*) {
        std::fflush(stdout);
        std::_Exit(code);
      },
      nullptr);

  while (const std::optional<std::string> question = receive_message(socket)) {
    const std::string reply = reply_to(*question, model);
    std::fflush(stdout);
    if (!send_message(socket, reply)) break;
  }
  std::_Exit(0);
}

}  // namespace

ChildProcess::ChildProcess(const ravine_problem& model, std::span<const int> siblings) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot connect to a worker process");
  }
  std::fflush(stdout);  // Or the child would write what is buffered a second time.
  const pid_t parent = getpid();
  id_ = fork();
  if (id_ == 0) {
    close(ends[0]);
    for (const int sibling : siblings) close(sibling);
    serve(model, ends[1], parent);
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

std::string ChildProcess::end() {
  const pid_t id = std::exchange(id_, 0);
  if (id == 0) return {};
  kill(-id, SIGKILL);
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status))
    return fmt::format("crashed ({})", sigdescr_np(WTERMSIG(status)) != nullptr
                                           ? sigdescr_np(WTERMSIG(status))
                                           : "a signal");
  return fmt::format("called exit({})", WEXITSTATUS(status));
}

}  // namespace ravine::host

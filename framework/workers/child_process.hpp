// A copy of this process that answers questions about the model, over a socket pair.
#pragma once

#include <ravine/plugin.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ravine::host {

class ChildProcess {
 public:
  /// `siblings` are sockets that the child must not hold open. Throws std::system_error.
  ChildProcess(const ravine_problem& model, std::span<const int> siblings);
  ChildProcess(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Readable when there is a reply, or when the child has died.
  int socket() const { return socket_; }
  void ask(std::string_view question) const;
  /// Nothing if the child has died.
  std::optional<std::string> reply() const;
  /// Kills it and all that it started. Returns how it ended, in words.
  std::string end();

 private:
  int id_ = 0;
  int socket_ = -1;
};

}  // namespace ravine::host

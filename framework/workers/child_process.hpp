// A copy of this process that answers questions about the model, over a socket pair.
#pragma once

#include <ravine/plugin.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "workers/open_files.hpp"
#include "workers/runtimes.hpp"

namespace ravine::host {

/// What the workers of one pool take over from the process that they are copies of.
struct Inheritance {
  Inheritance(bool are_several, bool keep_output);

  Runtimes runtimes;
  std::optional<OpenFiles> files;
  bool has_siblings;
  bool keeps_standard_output;  ///< Otherwise what the model prints goes to standard error.
};

class ChildProcess {
 public:
  struct Death {
    std::string how;
    bool was_told_to = false;  ///< By a signal such as a batch system sends to a whole job.
  };

  /// `siblings` are sockets that the child must not hold open. Throws std::system_error.
  ChildProcess(const ravine_problem& model, Inheritance& inheritance,
               std::span<const int> siblings);
  ChildProcess(const ChildProcess&) = delete;
  ~ChildProcess();

  int id() const { return id_; }
  /// Readable when there is a reply, or when the child has died.
  int socket() const { return socket_; }
  void ask(std::string_view question) const;
  /// Nothing if the child has died.
  std::optional<std::string> reply() const;
  /// Kills it and all that it started.
  Death end();

 private:
  int id_ = 0;
  int socket_ = -1;
};

}  // namespace ravine::host

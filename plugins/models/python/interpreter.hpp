// A Python process that runs worker.py.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace ravine::python {

struct Reply {
  /// The first three are as in worker.py.
  enum class Kind : std::uint32_t { answer, failed, broken, lost };

  Kind kind = Kind::lost;
  std::string payload;  ///< The outputs' bytes, or the reason why there are none.
};

/// It runs under the `command` model's shepherd, so that nothing which it starts outlives it or
/// the host.
class Interpreter {
 public:
  /// Throws Broken if no process can be made.
  Interpreter(const std::string& program, const std::string& folder);
  Interpreter(const Interpreter&) = delete;
  ~Interpreter();

  /// After a reply that is `lost`, the process is of no more use. Throws Stopped once `stopping`
  /// says so.
  Reply ask(std::string_view question, double timeout, const std::function<bool()>& stopping);

 private:
  bool receive(void* bytes, std::size_t size) const;
  std::string cause_of_death(const std::function<bool()>& stopping) const;

  std::string program_;
  pid_t shepherd_ = 0;
  int socket_ = -1;
  int lifeline_ = -1;
  bool is_busy_ = false;
};

}  // namespace ravine::python

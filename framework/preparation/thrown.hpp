// The first exception from the embedding program's functions, on its way back to that program.
#pragma once

#include <exception>
#include <mutex>
#include <utility>

namespace ravine::host {

class Thrown {
 public:
  /// From a handler, on any thread.
  void keep() {
    const std::lock_guard lock(mutex_);
    if (!first_) first_ = std::current_exception();
  }
  /// Throws it, if there is one, and forgets it.
  void pass_on() {
    const std::lock_guard lock(mutex_);
    if (first_) std::rethrow_exception(std::exchange(first_, nullptr));
  }

 private:
  std::mutex mutex_;
  std::exception_ptr first_;
};

}  // namespace ravine::host

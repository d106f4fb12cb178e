// The run-time libraries of Fortran and OpenMP, where the program or a model has loaded them.
// Neither expects a fork, or an end without `exit`.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace ravine::host {

class Runtimes {
 public:
  /// Finds those that are loaded now. It loads none.
  Runtimes();

  /// Writes out what Fortran's units hold. A unit stays locked throughout a statement such as
  /// `print *, solver%run()`; if one is, this gives up, and does nothing from then on.
  void flush_fortran_if_free();
  /// Writes out Fortran's units, C's streams and C++'s standard streams. Only for a worker, between
  /// two calls of the model.
  void flush_all() const;
  /// In a forked process: calls `body` in such a way that OpenMP starts new threads for it, and
  /// does not wait for the parent's, which are gone.
  void with_fresh_threads(const std::function<void()>& body) const { nest(parallel_, body); }

 private:
  using Flush = void(std::int32_t* unit);
  using Parallel = void(void (*body)(void*), void* data, unsigned threads, unsigned flags);

  static void nest(std::span<Parallel* const> regions, const std::function<void()>& body);

  std::vector<Flush*> flush_;
  std::vector<Parallel*> parallel_;
};

}  // namespace ravine::host

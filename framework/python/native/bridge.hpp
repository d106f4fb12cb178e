// The one way in which native code and Python call each other.
//
// The host runs stages on fibers, and no Python frame may live on a fiber's stack. So the whole
// run gets a stack of its own, and whatever needs Python jumps back to the caller's stack for it.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <boost/context/fiber.hpp>
#include <functional>
#include <ravine/solver.hpp>
#include <thread>

namespace ravine::binding {

namespace nb = nanobind;

class Bridge {
 public:
  explicit Bridge(Solver& solver) : solver_(solver) {}

  /// Runs `work` without the interpreter's lock, and passes on what it throws. If
  /// `hears_interrupt`, Ctrl-C cancels the run even while no Python code is running.
  void run_native(const std::function<void()>& work, bool hears_interrupt);

  /// Runs `errand` with the lock, from any thread or fiber of the run. An exception is kept, and
  /// cancels the run. Returns false after that, or if the run was cancelled before.
  bool call_python(const std::function<void()>& errand);

  /// Safe from any thread, and from a signal handler.
  void cancel() noexcept;
  bool is_cancelled() const { return is_cancelled_; }
  /// The first exception, or None.
  nb::object take_exception() { return std::exchange(exception_, nb::none()); }

 private:
  bool attempt(const std::function<void()>& errand) noexcept;

  Solver& solver_;
  std::atomic<bool> is_cancelled_ = false;
  nb::object exception_ = nb::none();

  std::thread::id thread_;        ///< On which `work` runs; no thread at other times.
  boost::context::fiber caller_;  ///< The Python side, while native code runs.
  const std::function<void()>* errand_ = nullptr;
  bool errand_succeeded_ = false;
};

/// Runs Python's handlers of the signals that have arrived, and throws what they raise.
void check_signals();

}  // namespace ravine::binding

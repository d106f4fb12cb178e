// Running another library's solver so that a time limit or Ctrl-C can end the stage at any moment.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <ravine/problem.hpp>

namespace ravine {

/// The way from a solver's callbacks to the stage.
class Relay {
 public:
  using Solver = std::function<void(Relay&)>;

  /// Runs `solver` to its end, and throws what it or one of its calls threw.
  ///
  /// A solver that may compute for long between two callbacks is run `aside`, on a thread of its
  /// own. If the stage must stop, that thread is left to end by itself. So outside `call`, a
  /// solver may touch only what it owns.
  static void run(const Problem& problem, bool aside, Solver solver);

  /// Runs `action` on the stage's thread. False if it threw, or the stage has ended: then no later
  /// action is run, and the solver should return. No exception passes through the library.
  bool call(const std::function<void()>& action);

 private:
  void perform(const std::function<void()>& action);
  void serve(const Problem& problem);

  bool aside_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void()>* request_ = nullptr;
  bool finished_ = false;
  std::exception_ptr thrown_;
};

}  // namespace ravine

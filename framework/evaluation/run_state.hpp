// What all the gates and stages of one run share.
#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <exception>
#include <ravine/errors.hpp>
#include <ravine/observer.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "config/run_file.hpp"
#include "evaluation/best_point.hpp"
#include "evaluation/earlier_calls.hpp"
#include "evaluation/messages.hpp"
#include "evaluation/scope.hpp"

namespace ravine::host {

class CallLog;
class Fiber;
class ModelWatch;

class RunState {
 public:
  RunState(const RunFile& file, const Observer& observer, Messages& messages,
           std::atomic<bool>& cancelled);
  RunState(const RunState&) = delete;

  /// Any thread may call these two.
  double seconds() const;
  /// Whether a long call of the model should give up.
  bool is_ending() const { return cancelled_ || abandoned_ || seconds() >= root.deadline; }
  void abandon_calls() { abandoned_ = true; }
  /// Until the nearest deadline around the code that is running.
  double seconds_left() const;
  /// Takes the time since `begun` off the time limit, though not off the run's own clock.
  void count_preparation(std::chrono::steady_clock::time_point begun);
  /// Puts the clock forward to this time, if it is behind.
  void skip_to(double time);

  /// Looks for a cancel call and for the time limits, and reports progress.
  void poll() {
    if (cancelled_.load(std::memory_order_relaxed))
      root.end(Status::interrupted, "stopped on request");
    if (watches_clock_) check_clock();
  }

  /// As `poll`, which may be a few milliseconds late with the time.
  void poll_now() {
    last_tick_ = -1;
    poll();
  }

  /// Whether the run has ended in a way that makes the answers still to come unwanted. Those that
  /// were paid for before the evaluations ran out are wanted.
  bool drops_answers() const { return root.stop && !root.is_exhausted; }

  /// Adds to what `scope` and those around it have spent.
  static void charge(Scope& scope, std::int64_t cost) {
    for (Scope* s = &scope; s != nullptr; s = s->outer) {
      s->spent += cost;
      s->idle = 0;
    }
  }
  /// Ends the outermost scope that cannot pay `cost`.
  static void exhaust(Scope& scope, std::int64_t cost);
  /// Counts points that cost nothing, and ends a stage that asks for nothing else.
  static void note_idle(Scope& scope, std::int64_t points);

  /// Ends the whole run, unless it has failed already.
  void fail(std::string message);
  /// Does so for the exception being handled, which must not pass into a plugin.
  void fail_by_exception();

  /// Calls a function of the observer. Its exception ends the run, and is kept for the caller.
  template <class Function, class... Arguments>
  void notify(const Function& function, const Arguments&... arguments) {
    if (!function || escaped) return;
    try {
      function(arguments...);
    } catch (...) {
      escaped = std::current_exception();
      fail("the observer threw an exception");
    }
  }

  const RunFile& file;
  const Observer& observer;
  Messages& messages;

  Scope root;
  Scope* current = &root;         ///< The innermost scope of the code that is running.
  Fiber* fiber = nullptr;         ///< The one that is running, if any.
  std::string_view stage_name;    ///< Of the last evaluation.
  std::vector<const void*> busy;  ///< Problems with a call suspended inside them.

  const Gate* reporting = nullptr;  ///< Of the problem that the result is about, while it lives.
  BestPoint best_point;
  Evaluations counts;
  std::deque<EarlierCall> earlier_calls;  ///< Of a resumed run: those still to be counted.
  ModelWatch* model_watch = nullptr;      ///< Null for formulas alone, which cannot die.
  CallLog* calls = nullptr;               ///< Of a costly model, or of a resumed run.
  std::exception_ptr escaped;

 private:
  void check_clock();

  std::atomic<bool>& cancelled_;
  std::atomic<bool> abandoned_ = false;
  std::atomic<double> skipped_ = 0;
  bool watches_clock_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::int64_t last_tick_ = 0;
  double next_report_ = 0;
};

}  // namespace ravine::host

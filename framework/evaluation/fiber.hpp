// Code that can be suspended at its call of the model, so that several children share one batch.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "evaluation/evaluator.hpp"

namespace ravine::host {

class RunState;
struct Scope;

/// A function with a stack of its own, on the thread that resumes it.
class Coroutine {
 public:
  /// `body` must not throw.
  explicit Coroutine(std::function<void()> body);
  /// It must not have been begun, or must have finished.
  ~Coroutine();

  void resume();
  /// From within the body.
  void suspend();
  bool finished() const;

 private:
  struct Context;
  std::unique_ptr<Context> context_;
};

/// A child job that runs beside others.
class Fiber {
 public:
  Fiber(RunState& run, Scope& scope, std::function<void()> body)
      : run_(run), scope_(&scope), coroutine_(std::move(body)) {}

  /// Runs it until it needs the model, pauses or ends.
  void resume();
  bool finished() const { return coroutine_.finished(); }
  bool paused() const { return paused_; }

  // From within the fiber:
  /// Waits until the next round has answered `batches`. With none, it only lets a round pass.
  ravine_code await(std::span<const ravine_batch> batches, Receiver* receiver);
  /// Hands control back until it is resumed.
  void pause();

  /// One round: joins what the fibers wait for into one call of `evaluator`, or, from within a
  /// fiber, into its own request.
  static void serve(std::span<Fiber* const> fibers, RunState& run, Evaluator& evaluator);

 private:
  RunState& run_;
  Scope* scope_;  ///< Its innermost, while it is suspended.
  Coroutine coroutine_;
  bool paused_ = false;
  std::span<const ravine_batch> batches_;
  Receiver* receiver_ = nullptr;
  ravine_code answer_ = RAVINE_OK;
};

}  // namespace ravine::host

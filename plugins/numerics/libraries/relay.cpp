#include "numerics/libraries/relay.hpp"

#include <chrono>
#include <memory>
#include <thread>
#include <utility>

namespace ravine {

void Relay::run(const Problem& problem, bool aside, Solver solver) {
  const auto relay = std::make_shared<Relay>();
  relay->aside_ = aside;
  if (!aside) {
    solver(*relay);
    if (relay->thrown_) std::rethrow_exception(relay->thrown_);
    return;
  }
  std::thread([relay, solver = std::move(solver)] {
    std::exception_ptr thrown;
    try {
      solver(*relay);
    } catch (...) {
      thrown = std::current_exception();
    }
    const std::lock_guard lock(relay->mutex_);
    if (!relay->thrown_) relay->thrown_ = thrown;
    relay->finished_ = true;
    relay->changed_.notify_all();
  }).detach();
  relay->serve(problem);
}

bool Relay::call(const std::function<void()>& action) {
  if (!aside_) {
    if (!thrown_) perform(action);
    return !thrown_;
  }
  std::unique_lock lock(mutex_);
  request_ = &action;
  changed_.notify_all();
  changed_.wait(lock, [this] { return request_ == nullptr || thrown_; });
  return !thrown_;
}

void Relay::perform(const std::function<void()>& action) {
  try {
    action();
  } catch (...) {
    thrown_ = std::current_exception();
  }
}

/// Answers the solver's calls until it has finished. After a stop, a solver that is merely
/// unwinding gets a moment to do so, which spares the process a thread that outlives it.
void Relay::serve(const Problem& problem) {
  constexpr std::chrono::milliseconds between_polls{10};
  constexpr std::chrono::milliseconds time_to_unwind{50};
  std::unique_lock lock(mutex_);
  while (!finished_ && !thrown_) {
    if (request_ == nullptr) {
      changed_.wait_for(lock, between_polls);
      if (!finished_) perform([&problem] { problem.poll(); });
    } else {
      perform(*std::exchange(request_, nullptr));
      changed_.notify_all();
    }
  }
  changed_.notify_all();
  changed_.wait_for(lock, time_to_unwind, [this] { return finished_; });
  if (thrown_) std::rethrow_exception(thrown_);
}

}  // namespace ravine

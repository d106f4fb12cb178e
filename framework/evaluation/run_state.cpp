#include "evaluation/run_state.hpp"

#include <fmt/format.h>

#include <ctime>
#include <new>

#include "config/words.hpp"

namespace ravine::host {

RunState::RunState(const RunFile& run_file, const Observer& watcher, Messages& log,
                   std::atomic<bool>& cancelled)
    : file(run_file),
      observer(watcher),
      messages(log),
      cancelled_(cancelled),
      watches_clock_(file.budget.seconds < infinity || observer.on_progress) {
  root.limit = file.budget.evaluations;
  root.deadline = file.budget.seconds;
}

double RunState::seconds() const {
  return skipped_ +
         std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

double RunState::seconds_left() const {
  double deadline = infinity;
  for (const Scope* s = current; s != nullptr; s = s->outer)
    deadline = std::min(deadline, s->deadline);
  return std::max(deadline - seconds(), 0.0);
}

void RunState::count_preparation(std::chrono::steady_clock::time_point begun) {
  // However long the reading took, the search needs a moment to have any answer.
  constexpr double least_seconds = 0.25;
  const double taken = std::chrono::duration<double>(start_ - begun).count();
  root.deadline = std::max(root.deadline - taken, std::min(root.deadline, least_seconds));
}

void RunState::skip_to(double time) {
  const double behind = time - seconds();
  if (behind <= 0) return;
  skipped_ += behind;
  poll_now();
}

void RunState::check_clock() {
  // The exact clock costs more than a cheap model does, so it is read when the coarse one ticks.
  timespec coarse{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &coarse);
  if (coarse.tv_nsec == last_tick_) return;
  last_tick_ = coarse.tv_nsec;

  const double now = seconds();
  for (Scope* s = current; s != nullptr; s = s->outer) {
    if (now < s->deadline) continue;
    s->end(Status::budget, s == &root
                               ? fmt::format("the time limit of {} s ran out", file.budget.seconds)
                               : "its share of the time ran out");
  }
  constexpr double report_interval = 0.1;
  if (!observer.on_progress || now < next_report_) return;
  next_report_ = now + report_interval;
  const Standing& best = best_point.best;
  const std::function report = [&] {
    const Progress progress{current->stage,
                            counts.cost(),
                            root.limit + root.reserve,
                            now,
                            file.budget.seconds,
                            best_point.signed_value(best.stated_objective),
                            best.exists() ? best.stated_violation : not_a_number,
                            best_point.signed_value(best_point.proof.bound(best))};
    if (!observer.on_progress(progress)) cancelled_ = true;
  };
  notify(report);
  if (cancelled_) root.end(Status::interrupted, "stopped on request");
}

void RunState::exhaust(Scope& scope, std::int64_t cost) {
  Scope* outermost = &scope;
  for (Scope* s = &scope; s != nullptr; s = s->outer) {
    if (s->limit - s->spent < cost) outermost = s;
  }
  if (outermost->stop) return;
  outermost->end(Status::budget,
                 fmt::format("{} budget of {} ran out", outermost->outer != nullptr ? "its" : "the",
                             counted(outermost->limit + outermost->reserve, "evaluation")));
  outermost->is_exhausted = true;
}

void RunState::note_idle(Scope& scope, std::int64_t points) {
  // Each level out waits longer, so that the innermost loop is the first to be ended.
  constexpr std::int64_t patience = 100'000;
  std::int64_t allowed = patience;
  for (Scope* s = &scope; s->outer != nullptr; s = s->outer, allowed += patience) {
    if ((s->idle += points) > allowed)
      s->end(Status::stalled, "it asks only for points that are known or out of bounds");
  }
}

void RunState::fail(std::string message) {
  root.is_exhausted = false;
  if (!root.stop || root.stop->status != Status::failed)
    root.stop = Ending{Status::failed, std::move(message)};
}

void RunState::fail_by_exception() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    fail("out of memory");
  } catch (...) {
    fail(detail::current_message());
  }
}

}  // namespace ravine::host

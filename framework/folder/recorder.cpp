#include "folder/recorder.hpp"

#include <fmt/format.h>

#include "evaluation/model_watch.hpp"
#include "evaluation/wire.hpp"

namespace ravine::host {

/// Notes each point as the gate takes it.
class Recorder::Tap final : public Receiver {
 public:
  Tap(Recorder& recorder, std::span<const ravine_batch> batches, Receiver& next)
      : recorder_(recorder), batches_(batches), next_(next) {}

  bool receive(std::size_t batch, std::size_t count) override {
    const Layout layout(recorder_.whole_.raw());
    const Evaluations& counts = recorder_.run_.counts;
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t values = counts.values;
      const bool wants_more = next_.receive(batch, 1);
      if (counts.values > values)
        recorder_.add_evaluation(slice(batches_[batch], layout, done_, 1));
      if (!wants_more) return false;
      if (++done_ == batches_[batch].count) done_ = 0;
    }
    return true;
  }

 private:
  Recorder& recorder_;
  std::span<const ravine_batch> batches_;
  Receiver& next_;
  std::size_t done_ = 0;
};

Recorder::Recorder(const std::filesystem::path& file, const ravine_problem& model,
                   const Shape& whole, RunState& run)
    : file_(file), journal_(file), model_(model), whole_(whole), run_(run) {
  journal_.set_columns(whole_.raw());
  // After so many, a living model would have passed a check.
  journal_.drop_last_failures(model_, 0, ModelWatch::failures_per_check);
  journal_.commit();
}

void Recorder::call_ended(const ravine_batch& call) {
  const double now = run_.seconds();
  const double took = now - std::exchange(last_call_, now);
  const bool is_costly = (whole_.raw().flags & RAVINE_COSTLY) != 0;
  const bool is_kept = is_costly || size_of_answers(call, model_) / call.count < large_answer;
  record([&](Journal& journal) {
    for (std::size_t p = 0; is_kept && p < call.count; ++p) {
      const ravine_batch point = slice(call, model_, p, 1);
      const std::string answers = write_answers(point, model_);
      // The signal that ends the run may have ended this call too, which says nothing of its point.
      if (run_.is_ending() && !has_good_values(answers, model_)) continue;
      journal.add_call(now, write_question(point, model_), answers);
    }
    // A commit costs some tens of microseconds, and waiting for the disk some milliseconds.
    constexpr double slow_call = 1e-3;
    constexpr double commit_interval = 0.25;
    constexpr double sync_interval = 5;
    if (!is_costly && took < slow_call && now - last_commit_ < commit_interval) return;
    const bool durable = now - last_sync_ > sync_interval;
    journal.commit(durable);
    last_commit_ = now;
    if (durable) last_sync_ = now;
  });
}

ravine_code Recorder::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  Tap tap(*this, batches, receiver);
  // Another run may take these answers for a point that it does not know, so they must be whole.
  std::vector<ravine_batch> whole(batches.begin(), batches.end());
  for (ravine_batch& batch : whole) batch.flags &= ~std::uint32_t{RAVINE_VALUES_KNOWN};
  return next_->evaluate(whole, tap);
}

void Recorder::add_evaluation(const ravine_batch& point) {
  const ravine_problem& problem = whole_.raw();
  const bool failed = *point.status == RAVINE_POINT_FAILED;
  numbers_.assign(point.x, point.x + problem.variable_count);
  if (!failed) {
    numbers_.insert(numbers_.end(), point.constraints,
                    point.constraints + problem.constraint_count);
    numbers_.insert(numbers_.end(), point.outputs, point.outputs + problem.output_count);
  }
  const double sign = (problem.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1;
  record([&](Journal& journal) {
    journal.add_evaluation({++evaluations_, run_.counts.cost(), run_.stage_name,
                            failed ? not_a_number : sign * *point.objective,
                            failed ? not_a_number : violation(problem, point.constraints),
                            numbers_});
  });
}

void Recorder::finish(bool is_complete) {
  record([&](Journal& journal) {
    if (is_complete) journal.drop_evaluations_after(evaluations_);
    if (run_.model_watch != nullptr && run_.model_watch->has_died())
      journal.drop_last_failures(model_, run_.file.workers - 1, 1);
    journal.close();
  });
}

void Recorder::give_up(const DatabaseError& error) {
  has_failed_ = true;
  const std::string message =
      fmt::format("cannot write {}: {}; make room, and go on with `ravine resume {}`",
                  file_.string(), error.what(), file_.parent_path().string());
  run_.messages.warn(message);
  run_.fail(message);
}

}  // namespace ravine::host

#include "pipeline/child_job.hpp"

#include <algorithm>

namespace ravine::host {

ChildJob::ChildJob(Engine& engine, const ravine_job& job, Gate& gate,
                   std::unique_ptr<ChildGate> own_gate, bool hides_fixed, const Lineage& lineage)
    : engine_(engine),
      pipeline_(job.pipeline),
      own_gate_(std::move(own_gate)),
      hides_fixed_(hides_fixed),
      verifies_((job.flags & RAVINE_VERIFY) != 0),
      lineage_(lineage),
      scope_{engine.run.current, &gate, job.budget > 0 ? job.budget : unlimited} {
  lineage_.job = this;
  scope_.stage = scope_.outer->stage;
  const std::size_t n = (hides_fixed ? gate.shape() : gate.whole_shape()).variables.size();
  candidates_ = detail::read_candidates(job.candidates, job.candidate_count, n);
  for (Candidate& c : candidates_)
    c.x = gate.nearest_allowed(hides_fixed ? std::move(c.x) : gate.without_fixed(c.x));
}

ChildJob::~ChildJob() {
  if (!fiber_) return;
  scope_.end(Status::stalled, "its parent had no more use for it");
  while (!fiber_->finished()) fiber_->resume();
}

void ChildJob::execute() noexcept {
  RunState& run = engine_.run;
  Scope* const outer = std::exchange(run.current, &scope_);
  try {
    if (engine_.is_rehearsal) engine_.rehearse(pipeline_, scope_, lineage_);
    Ending ending = engine_.run_pipeline(pipeline_, scope_, candidates_, lineage_);
    ending_ = engine_.conclude(std::move(ending), verifies_, scope_, candidates_, lineage_);
  } catch (...) {
    run.fail_by_exception();
    ending_ = Ending{Status::failed, {}};
  }
  run.current = outer;
}

bool ChildJob::advance() {
  if (ending_) return false;
  if (!fiber_) fiber_.emplace(engine_.run, scope_, [this] { execute(); });
  fiber_->resume();
  if (fiber_->finished()) fiber_.reset();
  return fiber_ && !fiber_->paused();
}

void ChildJob::run_all(Engine& engine, std::span<ChildJob* const> jobs, std::size_t width) {
  const bool is_alone = width == 1 || jobs.size() == 1;
  std::vector<ChildJob*> waiting;
  std::vector<Fiber*> fibers;
  auto next = jobs.begin();
  while (next != jobs.end() || !waiting.empty()) {
    std::erase_if(waiting, [](ChildJob* job) { return !job->advance(); });
    for (; next != jobs.end() && waiting.size() < width; ++next) {
      ChildJob& job = **next;
      // A job that will never be suspended needs no stack of its own.
      const bool runs_through =
          (is_alone && job.pause_after == 0) || job.scope_.stopped() != nullptr;
      if (runs_through && !job.fiber_ && !job.ending_) job.execute();
      if (job.advance()) waiting.push_back(&job);
    }
    fibers.clear();
    for (ChildJob* job : waiting) fibers.push_back(&*job->fiber_);
    if (!fibers.empty()) Fiber::serve(fibers, engine.run, engine.evaluator);
  }
}

void ChildJob::pause_if_due() {
  const bool is_due = pause_after > 0 && scope_.spent >= pause_after;
  if (is_due && fiber_ && engine_.run.fiber == &*fiber_ && scope_.stopped() == nullptr)
    fiber_->pause();
}

void ChildJob::deliver(ravine_job& job) {
  spent_ = ending_.has_value();
  results_.clear();
  if (scope_.best.exists() && spent_) results_ = std::move(candidates_);
  if (scope_.best.exists() && !spent_) {
    results_.push_back(
        {scope_.gate->without_fixed(scope_.best_x), scope_.best.objective, scope_.best.violation});
  }
  for (Candidate& c : results_) {
    if (!hides_fixed_) c.x = scope_.gate->with_fixed(c.x);
  }
  result_list_ = detail::CandidateList(results_);
  job.handle = spent_ ? nullptr : this;
  job.status = static_cast<ravine_status>(spent_ ? ending_->status : Status::paused);
  job.message = spent_ ? ending_->message.c_str() : "paused";
  job.cost = scope_.spent;
  job.result_count = result_list_.size();
  job.results = result_list_.data();
}

}  // namespace ravine::host

// A child pipeline that a stage asked for: the host's side of ravine_job.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "evaluation/child_gate.hpp"
#include "evaluation/fiber.hpp"
#include "pipeline/engine.hpp"

namespace ravine::host {

class ChildJob {
 public:
  /// `hides_fixed` says whether the job's candidates come without the fixed variables.
  ChildJob(Engine& engine, const ravine_job& job, Gate& gate, std::unique_ptr<ChildGate> own_gate,
           bool hides_fixed, const Lineage& lineage);
  ChildJob(const ChildJob&) = delete;
  /// Winds it up, if it is paused.
  ~ChildJob();

  /// Runs the jobs until each has ended or paused, `width` of them in lock step: each round joins
  /// their requests into one batch, in their order, so the outcome does not depend on the workers.
  static void run_all(Engine& engine, std::span<ChildJob* const> jobs, std::size_t width);

  /// From one of its stages, at a moment when nothing outside the job is waiting on it.
  void pause_if_due();
  void deliver(ravine_job& job);
  /// Its outcome has been handed over, and it will not go on.
  bool is_spent() const { return spent_; }

  std::int64_t pause_after = 0;

 private:
  void execute() noexcept;
  /// Runs it on its fiber up to its next request. Returns whether it now waits for a round.
  bool advance();

  Engine& engine_;
  Pipeline pipeline_;
  std::unique_ptr<ChildGate> own_gate_;
  bool hides_fixed_;
  bool verifies_;
  Lineage lineage_;
  Scope scope_;
  std::vector<Candidate> candidates_;
  std::optional<Ending> ending_;
  std::optional<Fiber> fiber_;
  bool spent_ = false;

  std::vector<Candidate> results_;
  detail::CandidateList result_list_;
};

}  // namespace ravine::host

// One run of one plugin stage: the host's side of ravine_stage.
#pragma once

#include <deque>
#include <list>
#include <memory>
#include <ravine/random.hpp>
#include <vector>

#include "evaluation/call_log.hpp"
#include "evaluation/child_gate.hpp"
#include "pipeline/child_job.hpp"
#include "pipeline/engine.hpp"

namespace ravine::host {

class StageRun {
 public:
  /// `within` is the lineage of the stage's children.
  StageRun(Engine& engine, const PlannedStage& stage, Scope& scope,
           const std::vector<Candidate>& candidates, const Lineage& within,
           const StagePlace& place);
  StageRun(const StageRun&) = delete;
  ~StageRun();

  Ending execute();

  std::vector<Candidate> kept;

 private:
  struct Interface : ravine_stage {
    StageRun* self;
  };
  /// A gate, as a plugin sees it.
  struct GatedProblem : ravine_problem {
    Gate* gate;
    ravine_gate description;
  };

  /// Calls `function` with the StageRun. No exception gets out into the plugin.
  template <class Answer = void, class Function>
  static Answer serve(const ravine_stage* stage, const Function& function) noexcept;
  static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) noexcept;
  static const void* extension(const ravine_problem* problem, const char* name,
                               std::uint32_t revision) noexcept;
  static const void* stage_extension(std::string_view name, std::uint32_t revision);
  void fill_interface();
  const ravine_problem* expose(Gate& gate);

  ravine_code pass(Gate& gate, const ravine_batch& batch);
  ravine_code pass_older(Gate& gate, const ravine_batch* batch);
  [[noreturn]] void refuse_batch() const;
  void pause_if_due();
  void keep(const ravine_candidate* const* candidates, std::size_t count);
  void report(const ravine_iteration& row);
  void claim(double bound, double gap, const char* grounds);
  void complain(Node where, const std::string& text);
  Pipeline parse(const char* text, const ravine_sink* why);
  ravine_code run_jobs(std::span<ravine_job* const> jobs, std::size_t width);
  ChildJob& job_for(const ravine_job& job);
  std::unique_ptr<ChildGate> gate_for(const ravine_problem* problem) const;
  const ravine_problem* restate(const ravine_problem* problem);

  Engine& engine_;
  RunState& run_;
  const PlannedStage& stage_;
  Scope& scope_;
  CallsExtension calls_{run_, scope_.gate == engine_.users_gate ? scope_.gate : nullptr};
  Lineage within_;
  StagePlace place_;
  detail::CandidateList candidates_;
  Random random_;
  std::int64_t iterations_ = 0;
  std::uint64_t job_count_ = 0;
  Interface interface_{};
  std::list<GatedProblem> problems_;
  std::vector<std::unique_ptr<ChildGate>> restated_;
  std::list<ChildJob>
      jobs_;  ///< Those under way or paused, and those whose results are being read.
};

}  // namespace ravine::host

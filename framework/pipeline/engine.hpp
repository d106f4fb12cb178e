// Runs plans: stage after stage, and at the end the final check.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <ravine/result.hpp>
#include <unordered_map>
#include <vector>

#include "evaluation/evaluator.hpp"
#include "evaluation/gate.hpp"
#include "evaluation/run_state.hpp"
#include "pipeline/planner.hpp"

namespace ravine::host {

class ChildJob;

/// What all the runs of one place in the pipeline came to.
struct Tally {
  const PlannedStage* stage = nullptr;
  Ending ending{};
  Standing seen{};
  std::int64_t cost = 0;
  std::int64_t runs = 0;
  std::int64_t iterations = 0;
  Value findings{};
  std::vector<std::unique_ptr<Tally>> children{};

  Tally& child(const PlannedStage& planned);
};

/// Where a pipeline stands in the run.
struct Lineage {
  Tally* tally;  ///< Of the stage that it belongs to.
  std::uint64_t seed;
  std::size_t depth = 0;
  std::uint64_t parent_run = 0;
  ChildJob* job = nullptr;  ///< Null in the outermost pipeline.
};

class Engine {
 public:
  /// `verify` is the final check, or null for none.
  Engine(RunState& state, Evaluator& model, Planner& plans, Pipeline verify)
      : run(state), evaluator(model), planner(plans), verify_(verify) {}

  /// Runs the stages in `scope`, which must be the current one, and leaves their candidates.
  Ending run_pipeline(Pipeline pipeline, Scope& scope, std::vector<Candidate>& candidates,
                      const Lineage& lineage);
  /// Turns what the stages said into what is true of the best point. With `verify`, that includes
  /// the final check.
  Ending conclude(Ending ending, bool verify, Scope& scope, std::vector<Candidate>& candidates,
                  const Lineage& lineage);
  /// Runs, with no budget, the stages whose manifests ask for that.
  void rehearse(Pipeline pipeline, Scope& scope, const Lineage& lineage);

  /// Forgets the points of any earlier pass through the pipeline, and works on `gate` from now on.
  void begin_pass(Gate& gate);
  /// Says in which units the user's gate shows its rows.
  void use_units(const RowUnits& units);
  /// The unit of a constraint of the user's, or of one that a stage has named after it.
  double unit_of(std::string_view constraint) const;

  /// The result is about `gate`'s problem from now on. Null: about none, for the moment.
  void report_on(const Gate* gate);

  RunState& run;
  Evaluator& evaluator;
  Planner& planner;
  Tally tallies;
  const Gate* users_gate = nullptr;
  std::uint64_t stage_runs = 0;
  Value findings;     ///< Of the final check.
  Faults complaints;  ///< The options that stages refused.

  bool is_rehearsal = false;
  /// In a rehearsal: the pipelines that each stage made, as text.
  std::map<const PlannedStage*, std::vector<std::string>> made;

 private:
  Ending run_stage(const PlannedStage& stage, Scope& scope, std::int64_t whole,
                   std::vector<Candidate>& candidates, const Lineage& lineage);
  Ending judge(Ending ending, const Scope& scope) const;
  void adopt(const Candidate& answer, Scope& scope);
  RowUnits reported_units() const;

  /// The last verdict of the final check, which a recipe may have asked for already.
  struct Check {
    Vector x;
    Ending ending;
    Value findings;
    std::optional<Candidate> answer;  ///< What the check put in the place of `x`, if anything.
  };

  Pipeline verify_;
  std::optional<Check> last_check_;
  RowUnits units_;
  std::unordered_map<std::string_view, double> units_by_name_;
};

}  // namespace ravine::host

// A request, read and checked: everything that a run needs before its first evaluation.
#pragma once

#include <chrono>
#include <map>
#include <optional>

#include "config/documents.hpp"
#include "config/run_file.hpp"
#include "evaluation/messages.hpp"
#include "model/called_model.hpp"
#include "model/user_problem.hpp"
#include "pipeline/planner.hpp"
#include "preparation/request.hpp"
#include "preparation/run_plan.hpp"

namespace ravine::host {

class PreparedRun {
 public:
  /// Throws InputError with all that is wrong. One that `is_only_run`, and not described, may take
  /// over the plan of an earlier run.
  PreparedRun(Request& request, bool load_outside, bool is_only_run = false);
  PreparedRun(const PreparedRun&) = delete;

  /// The pipeline as YAML, with the pipelines that its stages make and its recipes spelled out.
  std::string describe_pipeline() const;
  /// What the workers evaluate. The problem must be open.
  const ravine_problem& called_model() const { return called_->problem(); }

  std::chrono::steady_clock::time_point begun = std::chrono::steady_clock::now();
  Request& request;
  Messages messages;
  RunPlan::Lease plan;
  Documents& documents;
  Registry& registry;
  RunFile file;
  Planner& planner;
  ModelServices services;
  Pipeline pipeline = nullptr;
  Pipeline verify = nullptr;  ///< Null where the final check is off.
  std::optional<UserProblem> problem;

 private:
  void rehearse();

  std::optional<CalledModel> called_;
  std::map<const PlannedStage*, std::vector<Pipeline>> made_;
};

}  // namespace ravine::host

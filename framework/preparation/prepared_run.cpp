#include "preparation/prepared_run.hpp"

#include <algorithm>

#include "config/kept_files.hpp"
#include "evaluation/model_gate.hpp"
#include "pipeline/engine.hpp"
#include "pipeline/incompatibility.hpp"
#include "pipeline/plan_text.hpp"
#include "workers/serial.hpp"

namespace ravine::host {
namespace {

bool has_rehearsed_stage(Pipeline pipeline) {
  return std::ranges::any_of(pipeline->stages, [](const PlannedStage& stage) {
    return stage.manifest->rehearse ||
           std::ranges::any_of(stage.children, has_rehearsed_stage, &PlannedStage::Child::pipeline);
  });
}

}  // namespace

PreparedRun::PreparedRun(Request& asked, bool load_outside, bool is_only_run)
    : request(asked),
      messages(request.observer),
      plan(RunPlan::lease(request, load_outside, is_only_run, messages)),
      documents(plan->documents),
      registry(plan->registry),
      file(plan->file),
      planner(plan->planner),
      services{file, documents, messages, [this] { return request.cancelled.load(); }},
      pipeline(plan->pipeline),
      verify(plan->verify) {
  if (request.seed) file.seed = *request.seed;
  if (request.resumes_if_kept)
    request.resumes = std::filesystem::exists(request.out / file_name::run);
  if (!request.amendments.empty() && !request.model && !request.out.empty()) {
    documents.faults.add(file.problem,
                         "a run folder would not keep what `start` and `bounds` were given; set "
                         "the keys under `problem.variables` instead");
  }
  if (request.resumes && !request.model && !file.has_formulas && !file.problem["model"]) {
    documents.faults.add(file.problem,
                         "this run's model is a function of the program that began it, so only "
                         "that program can resume it");
  } else if (file.problem.is_map()) {
    problem.emplace(services, planner, request.model ? request.model->raw() : nullptr,
                    request.amendments);
  }
  documents.faults.raise();
  if (!problem->is_open()) return;
  called_.emplace(problem->model(), request.model ? request.callers_mode : TrappingMode());

  check_fit(pipeline, without_fixed_variables(problem->shape()), registry, documents.faults);
  documents.faults.raise();
  // What a stage would refuse only for the new numbers, it refuses in the run itself.
  const Shape& shape = problem->shape();
  const RunPlan::Sizes sizes{shape.variables.size(), shape.constraints.size(), shape.residual_count,
                             shape.criteria.size(), shape.flags};
  if (std::exchange(plan->rehearsed, sizes) != sizes && has_rehearsed_stage(pipeline)) rehearse();
  plan->approve();
}

void PreparedRun::rehearse() {
  const Observer nobody;
  std::atomic<bool> never = false;
  RunState run(file, nobody, messages, never);
  SerialEvaluator unused(problem->model());
  ModelGate gate(run, problem->shape(), unused);
  Engine engine(run, unused, planner, nullptr);
  engine.is_rehearsal = true;
  engine.report_on(&gate);
  run.root.gate = &gate;
  engine.rehearse(pipeline, run.root, {&engine.tallies, file.seed});
  engine.complaints.raise();
  for (const auto& [stage, texts] : engine.made) {
    for (const std::string& text : texts) made_[stage].push_back(planner.parse(text));
  }
}

std::string PreparedRun::describe_pipeline() const { return plan_text(pipeline, made_); }

}  // namespace ravine::host

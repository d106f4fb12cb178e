#include "preparation/prepared_run.hpp"

#include <fmt/core.h>

#include "config/overrides.hpp"
#include "evaluation/model_gate.hpp"
#include "pipeline/engine.hpp"
#include "pipeline/incompatibility.hpp"
#include "pipeline/plan_text.hpp"
#include "preparation/logarithms.hpp"
#include "workers/serial.hpp"

namespace ravine::host {
namespace fs = std::filesystem;

PreparedRun::PreparedRun(Request& asked, bool load_outside)
    : request(asked),
      messages(request.observer),
      file(read_run_file(read_root(), request.folder, documents.faults)),
      planner(documents, registry, file.problem["constants"], load_outside,
              [this](const std::string& text) { messages.warn(text); }),
      services{file, documents, messages, [this] { return request.cancelled.load(); }} {
  for (const std::string& warning : documents.warnings) messages.warn(warning);
  search_for_plugins();
  plan();
  if (file.problem.is_map())
    problem.emplace(services, planner, request.model ? request.model->raw() : nullptr);
  documents.faults.raise();
  if (!problem->is_open()) return;
  called_.emplace(problem->model(), request.model ? request.callers_mode : TrappingMode());

  check_fit(pipeline, without_fixed_variables(problem->shape()), registry, documents.faults);
  documents.faults.raise();
  rehearse();
}

Node PreparedRun::read_root() {
  Node root = request.file.empty() ? documents.parse("run file", request.text)
                                   : documents.load(request.file);
  if (root.raw() == nullptr) documents.faults.raise();
  if (root && !root.is_map()) {
    documents.faults.add(root, "a run file is a map that begins with `problem:`");
    documents.faults.raise();
  }
  if (request.pipeline) {
    const Node given = read_pipeline_argument(*request.pipeline);
    if (given)
      root = with_entry(documents.trees, root, documents.trees.text("pipeline", place_of(given)),
                        given);
  }
  for (const auto& [key, value] : request.settings)
    root = with_setting(documents, root, key, value);
  return root;
}

/// A name, a file or YAML text.
Node PreparedRun::read_pipeline_argument(const std::string& argument) {
  const bool is_yaml = argument.find_first_of(":[{\n") != std::string::npos;
  const bool is_name = argument.find_first_of("./") == std::string::npos;
  std::error_code error;
  const bool is_file = !is_name && (!is_yaml || fs::exists(argument, error));
  const Node root = is_file ? documents.load(argument) : documents.parse("--pipeline", argument);
  if (root.raw() != nullptr && !root)
    documents.faults.add(root, "the pipeline is empty; name a stage, such as `auto`");
  return root["pipeline"] ? root["pipeline"] : root;
}

void PreparedRun::search_for_plugins() {
  for (const auto& [manifest, plugin] : request.plugins)
    registry.add_built_in(manifest, *plugin, documents.faults);
  for (const std::string& folder : request.plugin_path)
    registry.add_folder(folder, {}, documents.faults);
  for (const Node folder : file.plugin_path)
    registry.add_folder(file.folder / folder.text(), folder, documents.faults);
  registry.add_environment();
}

void PreparedRun::plan() {
  Trees& trees = documents.trees;
  const Place top = place_of(file.root);
  const Node given = file.pipeline ? file.pipeline : trees.text(std::string(default_pipeline), top);
  if (file.verify.is_map()) planner.set_check_options(file.verify);
  pipeline = planner.plan(with_logarithms(given, file, registry, trees));
  const bool is_off = file.verify.kind() == RAVINE_BOOLEAN && !file.verify.flag();
  if (is_off || !registry.has(std::string(final_check))) return;
  const Node name = trees.text(std::string(final_check), file.verify ? place_of(file.verify) : top);
  verify = planner.plan(file.verify.is_map() ? trees.map({{name, file.verify}}, top) : name);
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

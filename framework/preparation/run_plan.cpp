#include "preparation/run_plan.hpp"

#include <algorithm>
#include <cstdlib>

#include "config/overrides.hpp"
#include "preparation/logarithms.hpp"

namespace ravine::host {
namespace {

constexpr std::size_t most_kept_plans = 8;
/// A plan gathers the pipelines that stages write, which may differ from run to run.
constexpr int most_uses = 1000;

/// A run may outlive its thread's other objects, as a static one does.
thread_local bool is_shelf_gone = false;

/// The plans that no run has, the latest last.
struct Shelf {
  std::vector<std::unique_ptr<RunPlan>> plans;
  Shelf() { plans.reserve(most_kept_plans); }
  Shelf(const Shelf&) = delete;
  ~Shelf() { is_shelf_gone = true; }
};

Shelf* shelf() {
  if (is_shelf_gone) return nullptr;
  thread_local Shelf own;
  return &own;
}

std::string_view environment_path() {
  const char* path = std::getenv("RAVINE_PLUGIN_PATH");
  return path != nullptr ? path : "";
}

/// Plugins outside the installation may change, so each new solver looks for them again.
std::uint64_t plugin_set_of(const Request& request) {
  const bool has_others =
      !request.plugins.empty() || !request.plugin_path.empty() || !environment_path().empty();
  return has_others ? request.plugin_set : 0;
}

/// Files are read again for each run. A run that is kept lists the plugins that its plan has used.
bool is_self_contained(const Request& request) {
  return request.model && request.file.empty() && request.out.empty() && request.reuse.empty();
}

}  // namespace

RunPlan::Lease RunPlan::lease(const Request& request, bool load_outside, bool may_share,
                              Messages& messages) {
  const bool is_shared = may_share && is_self_contained(request);
  Shelf* kept = is_shared ? shelf() : nullptr;
  for (std::size_t k = kept != nullptr ? kept->plans.size() : 0; k-- > 0;) {
    if (!kept->plans[k]->fits(request)) continue;
    Lease plan(kept->plans[k].release());
    kept->plans.erase(kept->plans.begin() + static_cast<std::ptrdiff_t>(k));
    plan->messages_ = &messages;
    return plan;
  }
  return Lease(new RunPlan(request, load_outside, is_shared, messages));
}

void RunPlan::Release::operator()(RunPlan* plan) const noexcept {
  std::unique_ptr<RunPlan> owned(plan);
  const bool is_worth_keeping =
      std::exchange(plan->is_approved_, false) && plan->is_reusable_ && ++plan->uses_ < most_uses;
  Shelf* kept = is_worth_keeping ? shelf() : nullptr;
  if (kept == nullptr) return;
  if (kept->plans.size() == most_kept_plans) kept->plans.erase(kept->plans.begin());
  kept->plans.push_back(std::move(owned));
}

RunPlan::RunPlan(const Request& request, bool load_outside, bool is_reusable, Messages& messages)
    : messages_(&messages),
      is_reusable_(is_reusable),
      file(read_run_file(read_root(request), request.folder, documents.faults)),
      planner(documents, registry, file.problem["constants"], load_outside,
              [this](const std::string& text) { warn(text); }) {
  for (const std::string& warning : documents.warnings) warn(warning);
  search_for_plugins(request);
  plan();
  const Node seed = file.root["seed"];
  is_reusable_ =
      is_reusable_ && !file.has_formulas && file.plugin_path.empty() && (!seed || seed.is_number());
  if (!is_reusable_) return;
  key_ = {request.text,     request.folder,         request.pipeline,
          request.settings, plugin_set_of(request), std::string(environment_path())};
}

bool RunPlan::fits(const Request& request) const {
  return key_.pipeline == request.pipeline && key_.settings == request.settings &&
         key_.text == request.text && key_.folder == request.folder.native() &&
         key_.plugin_set == plugin_set_of(request) && key_.environment_path == environment_path();
}

/// A later run would not hear it.
void RunPlan::warn(const std::string& text) {
  is_reusable_ = false;
  messages_->warn(text);
}

Node RunPlan::read_root(const Request& request) {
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
Node RunPlan::read_pipeline_argument(const std::string& argument) {
  const bool is_yaml = argument.find_first_of(":[{\n") != std::string::npos;
  const bool is_name = argument.find_first_of("./") == std::string::npos;
  std::error_code error;
  const bool is_file = !is_name && (!is_yaml || std::filesystem::exists(argument, error));
  is_reusable_ = is_reusable_ && !is_file;
  const Node root = is_file ? documents.load(argument) : documents.parse("--pipeline", argument);
  if (root.raw() != nullptr && !root)
    documents.faults.add(root, "the pipeline is empty; name a stage, such as `auto`");
  return root["pipeline"] ? root["pipeline"] : root;
}

void RunPlan::search_for_plugins(const Request& request) {
  for (const auto& [manifest, plugin] : request.plugins)
    registry.add_built_in(manifest, *plugin, documents.faults);
  for (const std::string& folder : request.plugin_path)
    registry.add_folder(folder, {}, documents.faults);
  for (const Node folder : file.plugin_path)
    registry.add_folder(file.folder / folder.text(), folder, documents.faults);
  registry.add_environment();
}

void RunPlan::plan() {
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

}  // namespace ravine::host

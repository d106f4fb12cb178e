#include "pipeline/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ravine/text.hpp>

#include "config/limits.hpp"
#include "config/run_file.hpp"
#include "registry/library.hpp"

namespace ravine::host {
namespace {

StageBudget read_stage_budget(Node node) {
  if (node.is_map() && node.size() == 1 && node["evaluations"]) node = node["evaluations"];
  if (node.is_number()) return {read_count(node, "a stage's `budget`", 1, unlimited / 2), 0};
  if (node.is_scalar() && node.text().ends_with('%')) {
    const std::string_view digits = node.text().substr(0, node.text().find_last_not_of("% ") + 1);
    const double percent = parse_number(digits).value_or(0);
    if (percent > 0 && percent <= 100) return {0, percent / 100};
  }
  node.reject("a stage's `budget` is a number of evaluations, or a share above 0% and up to 100%");
}

}  // namespace

Pipeline Planner::plan(Node pipeline) {
  ravine_pipeline planned;
  const std::vector<Node> stages = items_of(pipeline);
  if (stages.empty()) documents_.faults.add(pipeline, "a pipeline needs at least one stage");
  for (const Node stage : stages) {
    if (std::optional<PlannedStage> found = plan_stage(stage, false))
      planned.stages.push_back(std::move(*found));
  }
  return &plans_.emplace_back(std::move(planned));
}

Pipeline Planner::parse(const std::string& text) {
  if (const auto known = parsed_.find(text); known != parsed_.end()) return known->second;
  stage_count_ = 0;
  const Node root = documents_.parse("a stage's own pipeline", text);
  const Pipeline pipeline = root.raw() != nullptr ? plan(root) : nullptr;
  documents_.faults.raise();
  return parsed_[text] = pipeline;
}

std::optional<PlannedStage> Planner::plan_model(Node model) {
  const std::size_t before = documents_.faults.count();
  std::optional<PlannedStage> planned = plan_stage(model, true);
  return documents_.faults.count() == before ? std::move(planned) : std::nullopt;
}

std::optional<PlannedStage> Planner::plan_stage(Node stage, bool is_model) {
  Faults& faults = documents_.faults;
  if (stage_count_ > limits::stages) return std::nullopt;
  if (++stage_count_ > limits::stages || open_.size() > limits::pipeline_depth) {
    faults.add(stage,
               fmt::format("the pipeline has more than the limit of {} stages, or of {} levels",
                           limits::stages, limits::pipeline_depth));
    stage_count_ = limits::stages + 1;
    return std::nullopt;
  }
  if (stage.is_map() && stage.size() > 1) {
    faults.add(stage.key(1), fmt::format("`{}` stands beside `{}`; indent an option further than "
                                         "the name it belongs to, and begin each stage with `- `",
                                         stage.key(1).text(), stage.key(0).text()));
    return std::nullopt;
  }
  if (!stage.is_scalar() && !(stage.is_map() && stage.size() == 1)) {
    faults.add(stage,
               fmt::format("a {} is `name` or `name: {{options}}`", is_model ? "model" : "stage"));
    return std::nullopt;
  }

  PlannedStage planned;
  planned.name = stage.is_map() ? stage.key(0) : stage;
  planned.given = stage.is_map() ? stage.item(0) : Node();
  planned.manifest = look_up(planned.name, is_model);
  if (planned.manifest == nullptr) return std::nullopt;
  if (planned.given && !planned.given.is_map()) {
    faults.add(planned.given,
               fmt::format("the options of `{0}` must be a map; `ravine describe {0}` lists them",
                           planned.name.text()));
    return std::nullopt;
  }
  open_.push_back(planned.manifest);
  plan_options(planned);
  if (planned.manifest->is_recipe()) plan_recipe(planned);
  open_.pop_back();
  planned.plugin = load(*planned.manifest, planned.name);
  return planned;
}

const Manifest* Planner::look_up(Node name, bool is_model) {
  Faults& faults = documents_.faults;
  const std::string word(name.text());
  const char* role = is_model ? "model" : "stage";
  if (!registry_.has(word)) {
    std::vector<std::string> names;
    for (const Manifest* other : registry_.all()) {
      if (other->is_model() == is_model) names.push_back(other->info.name);
    }
    const std::string nearest = did_you_mean(word, names);
    faults.add(
        name,
        fmt::format(
            "unknown {} `{}`{}", role, word,
            nearest.empty()
                ? "; `ravine list` shows the plugins, and `--plugin-path` adds a folder of them"
                : nearest));
    for (const Fault& fault : registry_.broken()) faults.add(fault);  // It may be one of these.
    return nullptr;
  }
  const Manifest* manifest = registry_.find(word, faults);
  if (manifest == nullptr || manifest->is_model() == is_model) return manifest;
  faults.add(name, fmt::format("`{}` is a {}, not a {}; name it under `{}`", word,
                               manifest->info.kind, role, is_model ? "pipeline" : "problem.model"));
  return nullptr;
}

void Planner::plan_options(PlannedStage& stage) {
  Faults& faults = documents_.faults;
  Trees& trees = documents_.trees;
  const Manifest& manifest = *stage.manifest;
  std::vector<std::string> known;
  Entries entries;
  const Node shared = manifest.info.name == final_check ? check_options_ : Node();
  for (const Option& option : manifest.options) {
    const std::string& name = known.emplace_back(option.info.name);
    const Node given = stage.given[name] ? stage.given[name] : shared[name];
    const Node value = given ? given : option.default_value;
    if (!value && option.info.required) {
      faults.add(stage.name, fmt::format("`{}` needs the option `{}`. {}", manifest.info.name, name,
                                         option.info.about));
    }
    if (!value) continue;
    faults.guard(value, [&] {
      entries.emplace_back(trees.text(name, place_of(value)),
                           option.holds_pipelines()
                               ? plan_children(stage, option, value)
                               : check_value(option, value, manifest.info.name, trees));
    });
  }
  if (!manifest.is_model()) {
    known.emplace_back("budget");
    if (const Node budget = stage.given["budget"])
      faults.guard(budget, [&] { stage.budget = read_stage_budget(budget); });
  }
  faults.check_keys(stage.given, known, fmt::format("`{}` option", manifest.info.name));
  if (const Node freed = free_constants(stage))
    entries.emplace_back(trees.text("freed_constants", place_of(freed)), freed);
  stage.options = trees.map(entries, place_of(stage.name));
}

/// A list of the constants that the stage's options name, if they name any.
Node Planner::free_constants(const PlannedStage& stage) {
  std::vector<Node> names;
  for (const Option& option : stage.manifest->options) {
    for (const auto& [key, value] :
         entries_of(option.frees_constants ? stage.given[option.info.name] : Node())) {
      if (!constants_[key.text()]) continue;
      names.push_back(key);
      if (std::find(freed_.begin(), freed_.end(), key.text()) == freed_.end())
        freed_.emplace_back(key.text());
    }
  }
  return names.empty() ? Node() : documents_.trees.list(names, place_of(stage.name));
}

Node Planner::plan_children(PlannedStage& stage, const Option& option, Node value) {
  const auto child = [&](Node pipeline) {
    stage.children.push_back({&option, plan(pipeline)});
    return documents_.trees.pipeline(stage.children.back().pipeline, place_of(pipeline));
  };
  if (option.info.type == "pipeline") return child(value);
  std::vector<Node> children = items_of(value);
  if (children.empty())
    value.reject(fmt::format("the option `{}` needs at least one pipeline", option.info.name));
  std::transform(children.begin(), children.end(), children.begin(), child);
  return documents_.trees.list(children, place_of(value));
}

void Planner::plan_recipe(PlannedStage& stage) {
  const auto first = std::find(open_.begin(), open_.end(), stage.manifest);
  if (first + 1 == open_.end())
    return stage.children.push_back({nullptr, plan(stage.manifest->recipe)});
  std::string chain;
  for (auto at = first; at != open_.end(); ++at)
    chain += (at == first ? "" : " → ") + (*at)->info.name;
  documents_.faults.add(
      stage.name, fmt::format("the recipe `{}` includes itself: {}", stage.name.text(), chain));
}

const ravine_plugin* Planner::load(const Manifest& manifest, Node name) {
  const auto [at, is_new] = used_.try_emplace(&manifest, nullptr);
  if (!is_new) return at->second;
  if (const auto warning = registry_.shadow_warning(manifest.info.name)) warn_(*warning);
  if (manifest.is_recipe()) return nullptr;
  const bool is_trusted = load_outside_ || manifest.info.installed || manifest.built_in != nullptr;
  try {
    // A library that is missing can be reported without running any of it.
    if (is_trusted || !std::filesystem::exists(manifest.library))
      return at->second = &load_plugin(manifest);
    warn_(fmt::format(
        "`{}` is outside the installation, so only its manifest was checked; `--load` loads it",
        manifest.info.name));
  } catch (const std::runtime_error& error) {
    documents_.faults.add(name,
                          fmt::format("cannot load `{}`: {}", manifest.info.name, error.what()));
    used_.erase(at);
  }
  return nullptr;
}

}  // namespace ravine::host

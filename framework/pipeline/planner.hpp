// Turns YAML into plans: finds each plugin, checks its options, and loads its code.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/documents.hpp"
#include "pipeline/plan.hpp"
#include "registry/registry.hpp"

namespace ravine::host {

/// What is wrong goes to the documents' faults; a plan is whole only if there are none.
class Planner {
 public:
  using Warn = std::function<void(const std::string&)>;

  Planner(Documents& documents, Registry& registry, Node constants, bool load_outside, Warn warn)
      : documents_(documents),
        registry_(registry),
        constants_(constants),
        load_outside_(load_outside),
        warn_(std::move(warn)) {}

  /// The run file's options for the final check. They hold for every check that is planned from now
  /// on and does not say otherwise, because a check within the pipeline may have the last word.
  void set_check_options(Node options) { check_options_ = options; }

  /// From a stage, or a list of stages.
  Pipeline plan(Node pipeline);
  /// From text that a stage wrote. Throws InputError.
  Pipeline parse(const std::string& text);
  /// A model is named as a stage is.
  std::optional<PlannedStage> plan_model(Node model);

  /// Every plugin named so far, with its code if that was loaded.
  const std::map<const Manifest*, const ravine_plugin*>& used() const { return used_; }
  /// The constants that stages planned so far want to vary.
  const std::vector<std::string>& freed_constants() const { return freed_; }
  Registry& registry() { return registry_; }

 private:
  std::optional<PlannedStage> plan_stage(Node stage, bool is_model);
  const Manifest* look_up(Node name, bool is_model);
  void plan_options(PlannedStage& stage);
  Node plan_children(PlannedStage& stage, const Option& option, Node value);
  Node free_constants(const PlannedStage& stage);
  void plan_recipe(PlannedStage& stage);
  const ravine_plugin* load(const Manifest& manifest, Node name);

  Documents& documents_;
  Registry& registry_;
  Node constants_;
  Node check_options_;
  std::vector<std::string> freed_;
  bool load_outside_;
  Warn warn_;
  std::deque<ravine_pipeline> plans_;
  std::map<std::string, Pipeline> parsed_;
  std::map<const Manifest*, const ravine_plugin*> used_;
  std::vector<const Manifest*> open_;  ///< The stages being planned, outermost first.
  std::size_t stage_count_ = 0;
};

}  // namespace ravine::host

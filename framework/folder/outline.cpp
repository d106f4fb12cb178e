#include "folder/outline.hpp"

#include <fmt/format.h>

#include <ravine/catalog.hpp>

namespace ravine::host {
namespace {

/// Turns plans into values, and notes on the way whether a stage restates the problem.
struct PlanReader {
  bool restates = false;
  bool has_scenarios = false;  ///< A call is then no design, as under `worst-case`.

  Value read(Pipeline pipeline) {
    Value stages = Value::list();
    for (const PlannedStage& stage : pipeline->stages) stages.add(read(stage));
    return stages;
  }

  Value read(const PlannedStage& stage) {
    const PluginInfo& info = stage.manifest->info;
    restates = restates || info.restates;
    has_scenarios =
        has_scenarios || (info.restates && (stage.manifest->needs & trait::criteria) == 0);
    Value options = Value::list();
    for (const Option& option : stage.manifest->options) {
      const std::string& name = option.info.name;
      const Node value = stage.options[name];
      if (value && option.holds_pipelines()) continue;
      options.add(Value::map({{"name", name},
                              {"value", value ? to_yaml(value) : Value()},
                              {"given", static_cast<bool>(stage.given[name])},
                              {"about", option.info.about}}));
    }
    if (const Node budget = stage.given["budget"])
      options.add(Value::map({{"name", "budget"}, {"value", to_yaml(budget)}, {"given", true}}));
    Value children = Value::list();
    for (const PlannedStage::Child& child : stage.children) {
      children.add(Value::map({{"option", child.option != nullptr ? child.option->info.name : ""},
                               {"stages", read(child.pipeline)}}));
    }
    return Value::map({{"name", info.name},
                       {"summary", info.summary},
                       {"options", options},
                       {"children", children}});
  }
};

/// With what stages such as `auto` chose in their place.
Pipeline spelled_out(PreparedRun& prepared) {
  try {
    return prepared.planner.parse(prepared.describe_pipeline());
  } catch (const InputError&) {
    return prepared.pipeline;
  }
}

}  // namespace

Value outline_of(PreparedRun& prepared) {
  const RunFile& file = prepared.file;
  const Shape& shape = prepared.problem->shape();
  const auto has = [&](std::uint32_t flag) { return (shape.flags & flag) != 0; };
  Value variables = Value::list();
  for (const Variable& v : shape.variables) {
    variables.add(
        Value::map({{"name", v.name}, {"lower", v.lower}, {"upper", v.upper}, {"start", v.start}}));
  }
  Value constraints = Value::list();
  for (const Constraint& c : shape.constraints)
    constraints.add(Value::map({{"name", c.name}, {"equality", c.equality}}));

  PlanReader plans;
  const Value pipeline = plans.read(spelled_out(prepared));
  const std::optional<PlannedStage> model =
      file.problem["model"] ? prepared.planner.plan_model(file.problem["model"]) : std::nullopt;
  Vector front_signs;
  for (const Criterion& criterion : shape.criteria) {
    if (!plans.has_scenarios) front_signs.push_back(criterion.sign);
  }
  const Budget& budget = file.budget;
  const Value settings = Value::map(
      {{"budget.evaluations", budget.evaluations == unlimited ? Value() : budget.evaluations},
       {"budget.seconds", budget.seconds},
       {"budget.target", budget.target.value_or(not_a_number)},
       {"seed", std::to_string(file.seed)},
       {"workers", file.mpi ? Value("mpi") : file.workers},
       {"isolate", file.isolate},
       {"problem.tolerance", file.tolerance},
       {"problem.derivatives", has(RAVINE_GRADIENTS) ? "exact" : "finite-differences"},
       {"problem.precision", shape.precision > 0 ? shape.precision : Value("rounding")},
       {"problem.noisy", has(RAVINE_NOISY)},
       {"problem.costly", has(RAVINE_COSTLY)}});
  return Value::map({{"name", file.name},
                     {"version", version()},
                     {"maximize", has(RAVINE_MAXIMIZE)},
                     {"criteria", shape.criteria.size()},
                     {"front_signs", front_signs},
                     {"restated", plans.restates},
                     {"variables", variables},
                     {"constraints", constraints},
                     {"settings", settings},
                     {"model", model ? plans.read(*model) : Value()},
                     {"pipeline", pipeline},
                     {"verify", prepared.verify != nullptr ? plans.read(prepared.verify) : Value()},
                     {"run_file", to_block_yaml(file.root)}});
}

}  // namespace ravine::host

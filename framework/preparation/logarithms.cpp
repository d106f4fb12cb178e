#include "preparation/logarithms.hpp"

#include "config/limits.hpp"
#include "config/overrides.hpp"

namespace ravine::host {
namespace {

constexpr const char* logarithm_transform = "logarithms";

class LogarithmWrapper {
 public:
  LogarithmWrapper(Node variables, Registry& registry, Trees& trees)
      : variables_(variables), registry_(registry), trees_(trees) {}

  Node pipeline(Node given, std::size_t depth) {
    std::vector<Node> stages;
    std::vector<Node> methods;
    const auto end_stretch = [&] {
      if (!methods.empty()) stages.push_back(wrapped(std::exchange(methods, {})));
    };
    for (const Node stage : items_of(given)) {
      const Manifest* manifest = manifest_of(stage);
      // The planner will say what is wrong.
      if (manifest == nullptr || depth > limits::pipeline_depth) return given;
      // A stage that restates the problem must stay outermost.
      const PluginInfo& info = manifest->info;
      if (info.kind != "transform" && !info.restates && info.name != final_check) {
        methods.push_back(stage);
        continue;
      }
      end_stretch();
      const bool is_done = manifest->info.name == logarithm_transform;
      stages.push_back(is_done ? stage : with_children_wrapped(stage, *manifest, depth));
    }
    end_stretch();
    return trees_.list(stages, place_of(given));
  }

 private:
  static Node name_of(Node stage) {
    return stage.is_map() && stage.size() == 1 ? stage.key(0) : stage;
  }

  const Manifest* manifest_of(Node stage) {
    Faults unreported;
    const Node name = name_of(stage);
    return name.is_scalar() ? registry_.find(std::string(name.text()), unreported) : nullptr;
  }

  Node wrapped(const std::vector<Node>& methods) {
    const Place place = place_of(methods[0]);
    const Node options = trees_.map({{trees_.text("variables", place), variables_},
                                     {trees_.text("pipeline", place), trees_.list(methods, place)}},
                                    place);
    return trees_.map({{trees_.text(logarithm_transform, place), options}}, place);
  }

  Node with_children_wrapped(Node stage, const Manifest& manifest, std::size_t depth) {
    Node options = stage.is_map() ? stage.item(0) : Node();
    if (options && !options.is_map()) return stage;
    for (const Option& option : manifest.options) {
      const std::string& name = option.info.name;
      const Node child = options[name] ? options[name] : option.default_value;
      if (option.info.type != "pipeline" || option.info.line || !child) continue;
      options = with_entry(trees_, options, trees_.text(name, place_of(stage)),
                           pipeline(child, depth + 1));
    }
    return options ? trees_.map({{name_of(stage), options}}, place_of(stage)) : stage;
  }

  Node variables_;
  Registry& registry_;
  Trees& trees_;
};

}  // namespace

Node with_logarithms(Node pipeline, const RunFile& file, Registry& registry, Trees& trees) {
  std::vector<Node> names;
  for (const DeclaredVariable& declared : file.variables) {
    const bool is_real = !declared.variable.integer && declared.variable.values.empty();
    const bool is_listed = !names.empty() && names.back().raw() == declared.key.raw();
    if (declared.is_logarithmic && is_real && !is_listed) names.push_back(declared.key);
  }
  if (names.empty()) return pipeline;
  return LogarithmWrapper(trees.list(names, place_of(pipeline)), registry, trees)
      .pipeline(pipeline, 0);
}

}  // namespace ravine::host

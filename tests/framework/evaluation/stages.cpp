#include "stages.hpp"

namespace ravine::test {
namespace {

Script current_script;
Script current_helper;

Ending call_script(Stage& stage) { return current_script(stage); }
Ending call_helper(Stage& stage) { return current_helper(stage); }

std::string manifest_of(const std::string& name) {
  return "{name: " + name + R"(, kind: method, interface: 1, summary: Does as a test says.,
             handles: [bounds, constraints, integers], options: {pipeline: {type: pipeline, about: A child.}}})";
}

}  // namespace

Result run_scripts(Solver solver, Script script, Script helper) {
  static constexpr ravine_plugin first = stage_plugin<call_script>("script");
  static constexpr ravine_plugin second = stage_plugin<call_helper>("helper");
  current_script = std::move(script);
  current_helper = std::move(helper);
  return solver.add_plugin(manifest_of("script"), first)
      .add_plugin(manifest_of("helper"), second)
      .run();
}

}  // namespace ravine::test

// Stages and models written within a test, to drive the host in exact ways.
#pragma once

#include <functional>
#include <ravine/plugin.hpp>
#include <string>

#include "support/solve.hpp"

namespace ravine::test {

using Script = std::function<Ending(Stage&)>;

/// Runs `solver` with two more stages, `script` and `helper`, that do as told. Each takes a
/// `pipeline`, and handles any problem.
Result run_scripts(Solver solver, Script script, Script helper = {});

/// As above, on a run file's text, with `script` as the pipeline and no final check.
inline Result run_script(const std::string& yaml, Script script, Script helper = {}) {
  Solver solver = Solver::from_text(yaml);
  solver.pipeline("script").set("verify", "false");
  return run_scripts(std::move(solver), std::move(script), std::move(helper));
}

}  // namespace ravine::test

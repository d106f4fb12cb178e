// What the tests of outside programs, workers and run folders share.
#pragma once

#include <algorithm>
#include <ravine/result.hpp>
#include <string>
#include <thread>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {

/// A result as JSON, but for its time: all that must not depend on how the run was carried out.
inline std::string timeless(std::string json) {
  const std::size_t at = json.rfind("\"seconds\":");
  return at == std::string::npos ? json : json.erase(at, json.find_first_of(",}", at) - at);
}
inline std::string timeless(const Result& result) { return timeless(to_json(result) + '\n'); }

template <class Condition>
bool eventually(const Condition& condition) {
  for (int i = 0; i < 30'000 && !condition(); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return condition();
}

inline std::string write_script(const TempFolder& folder, const std::string& name,
                                const std::string& body) {
  std::string path = folder.write(name, "#!/bin/sh\n" + body + '\n');
  std::filesystem::permissions(path, std::filesystem::perms::owner_all);
  return path;
}

/// A simulator that notes each call in a log, fails in a corner, and has a run file.
class Simulation {
 public:
  explicit Simulation(const std::string& more = "") {
    folder.write("log", "");
    folder.write("deck.tpl", "{{x}} {{y}} {{load}}\n");
    write_script(folder, "simulate", "cat deck.in >> " + (folder.path() / "log").string() + R"(
      exec awk '$1 > 1.5 { exit 1 } { printf "MASS = %.17g\nSTRESS = %.17g\n", ($1 - 1)^2 + ($2 - $3)^2, $1 + $2 }' deck.in)");
    folder.write("run.yaml", R"(
problem:
  variables: {x: [-2, 2], y: [-2, 2]}
  constants: {load: 1, limit: 1.5}
  model:
    command:
      run: [./simulate]
      templates: {deck.in: deck.tpl}
      outputs: {mass: {after: MASS}, stress: {after: STRESS}}
  minimize: mass
  subject_to: {"=stress, hot": stress <= limit}
pipeline: [random-search: {samples: 20}, multistart: {starts: 3, pipeline: sqp}]
budget: {evaluations: 60}
)" + more);
  }

  Finished ravine(const std::vector<std::string>& words) const {
    return run_ravine(words, folder.path());
  }
  std::ptrdiff_t calls() const {
    const std::string log = read_file(folder.path() / "log");
    return std::count(log.begin(), log.end(), '\n');
  }

  TempFolder folder;
};

}  // namespace ravine::test

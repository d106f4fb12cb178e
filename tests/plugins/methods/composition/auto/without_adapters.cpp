// `auto` in an installation that lacks the adapters for NLopt, Ipopt and Cbc.
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// Copies the program and the host, which looks for its plugins beside itself, and links the rest.
void install_without_adapters(const std::filesystem::path& prefix) {
  namespace fs = std::filesystem;
  fs::create_directories(prefix / "bin");
  fs::create_directories(prefix / "lib");
  fs::copy_file(ravine_program(), prefix / "bin/ravine");
  for (fs::recursive_directory_iterator entry(build_folder() / "lib"), end; entry != end; ++entry) {
    const fs::path name = entry->path().filename();
    const fs::path copy = prefix / entry->path().lexically_relative(build_folder());
    if (name == "nlopt" || name == "ipopt" || name == "cbc") {
      entry.disable_recursion_pending();
    } else if (entry->is_directory()) {
      fs::create_directory(copy);
    } else if (entry.depth() == 0) {
      fs::copy(entry->path(), copy, fs::copy_options::copy_symlinks);
    } else {
      fs::create_symlink(entry->path(), copy);
    }
  }
}

TEST_CASE("auto solves each kind of problem without the optional adapters") {
  const TempFolder prefix;
  install_without_adapters(prefix.path());
  const auto run = [&](const std::string& text) {
    return Process({prefix.path() / "bin/ravine", "run", prefix.write("run.yaml", text), "--json"})
        .wait();
  };
  const std::string costly = "problem:\n  costly: true\n  derivatives: finite-differences\n";
  const std::string disc = "  variables: {x: [-2, 2], y: [-2, 2]}\n  minimize: x + y\n";
  for (const char* adapter : {"nlopt", "ipopt", "cbc"})
    CHECK_THAT(run(costly + disc + "pipeline: " + adapter).err, Catch::Contains("unknown stage"));

  const std::vector<std::pair<std::string, double>> cases{
      {costly + disc + "  subject_to: [x^2 + y^2 <= 2]\nbudget: {target: -1.9999}", -2},
      // Too many variables for `surrogate`.
      {costly + "  variables:\n    x: {size: 31, lower: 0, upper: 1, start: 0.9}\n"
                "  minimize: sum(i = 1..31, (x[i] - 1)^2)\nbudget: 3000",
       0},
      {"problem:\n  variables:\n    x: {size: 300, start: 2}\n  minimize: sum(i = 1..300, x[i]^2)\n"
       "  subject_to:\n    pair[i = 2..300]: x[i]*x[i - 1] >= 1\n",
       300},
      {"problem:\n  variables:\n    n: {size: 2, type: integer, lower: 0, upper: 1000}\n"
       "  maximize: 5*n[1] + 4*n[2]\n  subject_to:\n    - 6*n[1] + 4*n[2] <= 24\n"
       "    - n[1] + 2*n[2] <= 6\n",
       20}};
  for (const auto& [text, objective] : cases) {
    const Finished done = run(text);
    CAPTURE(text, done.err);
    REQUIRE(done.code == 0);
    CHECK_THAT(nlohmann::json::parse(done.out)["objective"].get<double>(), near(objective, 1e-3));
  }
}

TEST_CASE("`check` spells out what auto chose, and not what it only looked for") {
  const TempFolder folder;
  const std::string file = folder.write("run.yaml", R"(
problem:
  costly: true
  derivatives: finite-differences
  variables: {x: [-2, 2], y: [-2, 2]}
  minimize: x^2 + y^2
)");
  CHECK_THAT(run_ravine({"check", file}).out, Catch::Contains("chosen by auto"));
}

}  // namespace
}  // namespace ravine::test

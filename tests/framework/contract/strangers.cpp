// `ravine check-plugin` on plugins from outside: honest ones pass, and each fault is named.
#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

std::string built(const std::string& folder) { return build_folder() / "tests/framework" / folder; }

}  // namespace

TEST_CASE("honest plugins keep the contract") {
  const std::string folder =
      GENERATE("contract/honest-method", "contract/honest-sampler", "contract/honest-model",
               "contract/templates-c", "contract/templates-cpp", "embedding/examples");
  const Finished check = run_ravine({"check-plugin", built(folder)});
  INFO(check.out << check.err);
  CHECK(check.code == 0);
  CHECK_THAT(check.out, Contains("ok      re-entrancy") && Contains("The contract is kept"));
}

TEST_CASE("each fault of a plugin is found by the case for it") {
  const auto [plugin, finding, detail] = GENERATE(table<std::string, std::string, std::string>({
      {"misnamed", "manifest", "calls itself `other`"},
      {"newer-interface", "manifest", "was built for interface version 2"},
      {"no-entry", "manifest", "does not export the symbol `ravine_plugin_entry`"},
      {"exits", "one-variable", "it ended the process"},
      {"dies-at-a-failed-point", "failed-points", "it crashed"},
      {"does-nothing", "one-variable", "from the value 9 it came only to 9"},
      {"takes-nothing", "small-budgets", "there is nothing to try it on"},
      {"leaves-its-bounds", "minimum-on-a-bound", "outside the bounds"},
      {"hides-a-limit", "long-valley", "`converged` is claimed"},
      {"counts-its-runs", "determinism", "two runs with the seed 0 differ"},
      {"keeps-a-global", "re-entrancy", "keep no state in globals"},
      {"wrong-gradient", "gradients", "the derivative of the objective by `x[2]`"},
      {"wrong-jacobian", "gradients", "the derivative of `constraint 1` by `x[1]`"},
      {"wrong-hessian", "hessians", "differences give"},
      {"leaves-a-gap", "values", "does not write all of its first derivatives"},
      {"drifts", "determinism", "RAVINE_NOISY"},
  }));
  const Finished check = run_ravine({"check-plugin", built("contract/" + plugin), "--quiet"});
  INFO(check.out << check.err);
  CHECK(check.code == 1);
  const std::size_t at = check.out.find("FAILED  " + finding + ": ");
  REQUIRE(at != std::string::npos);
  CHECK_THAT(check.out.substr(at, check.out.find('\n', at) - at), Contains(detail));
}

TEST_CASE("a plugin that hangs is a finding") {
  const Finished check =
      run_ravine({"check-plugin", built("contract/ignores-stop"), "--timeout", "0.5"});
  CHECK(check.code == 1);
  CHECK_THAT(check.out, Contains("it did not end within 0.5 s"));
}

TEST_CASE("check-plugin does not pass a folder with nothing to check") {
  const TempFolder folder;
  const auto check = [&] { return run_ravine({"check-plugin", folder.path()}); };
  CHECK(check().code == 2);

  folder.write("plugin.yaml", "{name: unbuilt, kind: method, interface: 1, summary: A test.}");
  CHECK(check().code == 1);
  CHECK_THAT(check().out, Contains("build the plugin"));

  folder.write("plugin.yaml", "{name: unbuilt, kind: method}");
  CHECK(check().code == 1);
  CHECK_THAT(check().out, Contains("plugin.yaml:1:1: a manifest needs `interface`"));
}

TEST_CASE("two plugins of one name are both pointed out") {
  const TempFolder folder;
  for (const char* copy : {"first", "second"})
    std::filesystem::copy(built("contract/honest-method"), folder.path() / copy);
  const Finished check = run_ravine({"check-plugin", folder.path()});
  CHECK(check.code == 1);
  CHECK_THAT(check.out, Contains("two plugins are named `honest-method`") && Contains("first/") &&
                            Contains("second/"));
}

TEST_CASE("the method that `ravine new` writes works under a penalty, and its model is solved") {
  const std::string language = GENERATE("c", "cpp");
  const std::string pipeline = GENERATE("augmented-lagrangian: {pipeline: my-method}",
                                        "exterior-penalty: {pipeline: my-method}", "my-transform");
  const Result result = Solver::from_text("problem: {model: my-model}")
                            .plugin_path(built("contract/templates-" + language))
                            .pipeline(pipeline)
                            .run();
  INFO(language << ", " << pipeline << ": " << result.message);
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(264.3568, 0.3));
}

}  // namespace ravine::test

// `ravine check-plugin` on models that declare their structure.
#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

Finished check_stranger(const std::string& name) {
  return run_ravine({"check-plugin", build_folder() / "tests/framework/contract" / name});
}

}  // namespace

TEST_CASE("a model whose structure is true keeps the contract") {
  const Finished check = check_stranger("honest-sparse");
  INFO(check.out << check.err);
  CHECK(check.code == 0);
  for (const std::string name : {"gradients", "hessians", "patterns", "forms"})
    CHECK_THAT(check.out, Catch::Contains("ok      " + name));
}

TEST_CASE("each false claim of a model is found by the case for it") {
  const auto [plugin, finding, detail] = GENERATE(table<std::string, std::string, std::string>({
      {"wrong-packing", "gradients", "the derivative of `constraint 2` by `x[2]`"},
      {"wrong-packed-hessian", "hessians", "differences give"},
      {"short-pattern", "patterns", "`constraint 1` changes with `x[3]`"},
      {"not-concave", "forms", "it calls the objective concave"},
      {"not-linear", "forms", "it calls `constraint 2` linear"},
  }));
  const Finished check = check_stranger(plugin);
  INFO(check.out << check.err);
  CHECK(check.code == 1);
  CHECK_THAT(check.out, Catch::Contains("FAILED  " + finding + ": ") && Catch::Contains(detail));
}

}  // namespace ravine::test

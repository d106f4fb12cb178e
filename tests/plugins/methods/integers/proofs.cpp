// No proof may be false: each is held against an enumeration that the test makes itself.
#include <cmath>

#include "random_problem.hpp"
#include "support/optional.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

bool is_called_insoluble(const Result& result) {
  return result.message.starts_with("proved to have no solution");
}

struct Trial {
  Family family;
  std::string pipeline;
  bool in_wild_units = false;
  bool has_small_budget = false;
};

/// Returns the share of the problems that were settled by a proof, either way.
double check_claims(const Trial& trial, std::uint64_t count, std::uint64_t first_seed = 0) {
  double settled = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const RandomProblem problem(trial.family, seed, trial.in_wild_units);
    const std::string budget =
        "budget: " + std::to_string(trial.has_small_budget ? 1 + seed % 60 : 20000);
    const Result result = solve(problem.yaml + budget, trial.pipeline);
    INFO(problem.yaml << budget << "\npipeline: " << trial.pipeline << "\n# " << result.message
                      << "; objective " << result.objective << ", bound " << result.bound
                      << ", truth " << problem.sign * problem.least << ", seed " << seed);
    const double highest = problem.least + problem.precision;
    const bool may_have_no_value = problem.least == infinity || trial.has_small_budget;
    if (result.status == Status::failed)
      CHECK((may_have_no_value && result.evaluations.failed > 0));
    CHECK_FALSE(problem.sign * result.bound > highest);
    CHECK_FALSE((is_called_insoluble(result) && problem.least < infinity));
    CHECK(result.proved == result.message.starts_with("proved optimal"));
    if (result.proved) {
      CHECK(result.feasible);
      CHECK(problem.sign * result.objective <= highest);
      CHECK(problem.sign * result.bound <= problem.sign * result.objective);
    }
    settled += result.proved || is_called_insoluble(result) ? 1 : 0;
  }
  return settled / static_cast<double>(count);
}

const std::string with_master = "branch-and-bound";
const std::string tree_alone = "branch-and-bound: {master: false}";

}  // namespace

TEST_CASE("linear programs are proved, in any units") {
  const bool in_wild_units = GENERATE(false, true);
  CHECK(check_claims({Family::linear, tree_alone, in_wild_units}, 150) > 0.95);
  if (is_built("cbc"))
    CHECK(check_claims({Family::linear, "cbc", in_wild_units}, 250, 1000) > 0.95);
}

TEST_CASE("convex problems are proved, in any units") {
  const bool in_wild_units = GENERATE(false, true);
  CHECK(check_claims({Family::convex, with_master, in_wild_units}, 120) > 0.9);
  CHECK(check_claims({Family::convex, tree_alone, in_wild_units}, 120, 1000) > 0.8);
}

TEST_CASE("points with no value make no proof false") {
  CHECK(check_claims({Family::failing, with_master}, 120) > 0.8);
  CHECK(check_claims({Family::failing, tree_alone}, 120, 1000) > 0.7);
}

TEST_CASE("a nonconvex problem is not taken for a convex one") {
  check_claims({Family::nonconvex, "branch-and-bound: {nodes: 4}"}, 100);
  check_claims({Family::nonconvex, tree_alone}, 250, 1000);
}

TEST_CASE("a budget that runs out leaves a true bound") {
  const Family family = GENERATE(Family::linear, Family::convex, Family::nonconvex);
  const double settled = check_claims({family, "auto", false, true}, 120);
  CHECK(settled > 0);
  CHECK(settled < 1);
}

TEST_CASE("what is proved of a transform's problem is not claimed of the user's") {
  const std::string transform = GENERATE("exterior-penalty", "scale");
  CHECK(check_claims({Family::convex, transform + ": {pipeline: auto}", false, true}, 30) == 0);
}

TEST_CASE("many more random proofs", "[.long]") {
  const bool in_wild_units = GENERATE(false, true);
  const Family family =
      GENERATE(Family::linear, Family::convex, Family::failing, Family::nonconvex);
  const std::string first = family == Family::linear && is_built("cbc") ? "cbc" : with_master;
  for (const std::string& pipeline : {first, tree_alone}) {
    WARN(pipeline << " settles " << check_claims({family, pipeline, in_wild_units}, 1500, 10000)
                  << " of family " << static_cast<int>(family)
                  << (in_wild_units ? " in wild units" : ""));
  }
}

}  // namespace ravine::test

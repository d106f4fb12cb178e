// The transforms on problems that have patterns.
#include "support/chain_model.hpp"
#include "support/solve.hpp"

namespace ravine::test {

TEST_CASE("penalties solve a sparse problem as they do its dense twin") {
  const std::string method = GENERATE("augmented-lagrangian", "exterior-penalty");
  const auto run = [&](bool has_patterns) {
    return Solver(ChainModel{.n = 100, .has_patterns = has_patterns}.model())
        .pipeline(method + ": {pipeline: l-bfgs-b}")
        .set("verify", "false")
        .set("problem.tolerance", "1e-8")  // Each of 98 rows may lend the objective as much.
        .run();
  };
  const Result sparse = run(true);
  // With t and x₁ on their bounds, each other variable is as low as the one before allows.
  double least = 2 * std::exp(0.1);
  for (double x = 0.1, i = 2; i < 100; ++i) least += std::exp(x = 0.1 * x * x + 0.5);
  CAPTURE(method, sparse.message);
  CHECK(sparse.status == Status::converged);
  CHECK_THAT(sparse.objective, near(least, 1e-5));
  const Value& multipliers = sparse.stages.at(0).findings["multipliers"];
  const Result dense = run(false);
  for (const char* name : {"c0", "c50", "c97"}) {
    CHECK_THAT(multipliers[name].number(),
               near(dense.stages.at(0).findings["multipliers"][name].number(), 1e-4));
  }
}

TEST_CASE("a criterion's limit and the largest criterion are added to packed constraints") {
  Shape shape;
  shape.variables = {{"x", -5, 5, 3}, {"y", -5, 5, 3}};
  shape.constraints = {{"low"}};
  shape.outputs = {"near", "far"};
  shape.criteria = {{.scale = 1}, {.scale = 1}};
  shape.flags = RAVINE_GRADIENTS;
  shape.structure.constraint_jacobian = Pattern::of_rows({{1}});
  const Model model = Model::pointwise(shape, [](const Call& call) {
    const double x = call.x[0];
    const double y = call.x[1];
    const auto give = [](std::span<double> to, const Vector& numbers) {
      if (!to.empty()) std::ranges::copy(numbers, to.begin());
    };
    give(call.outputs, {x * x + y * y, (x - 2) * (x - 2) + y * y});
    call.objective = call.outputs[0] + call.outputs[1];
    call.constraints[0] = 1 - y;
    give(call.gradient, {4 * x - 4, 4 * y});
    give(call.output_jacobian, {2 * x, 2 * y, 2 * x - 4, 2 * y});
    give(call.packed_constraint_jacobian, {-1});
  });
  const auto [pipeline, x] = GENERATE(table<std::string, double>(
      {{"minimax: {pipeline: sqp}", 1},
       {"main-criterion: {main: near, limits: {far: 1.25}, pipeline: sqp}", 1.5}}));
  const Result result = Solver(model).pipeline(pipeline).run();
  CAPTURE(pipeline, result.message);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(x, 1e-5));
  CHECK_THAT(result["y"], near(1, 1e-5));
}

}  // namespace ravine::test

// Packed derivatives and coloured differences, from the model to a stage.
#include "stages.hpp"
#include "support/chain_model.hpp"
#include "support/simulators.hpp"

namespace ravine::test {
namespace {

constexpr Want all_dense = Want::gradient | Want::constraint_jacobian | Want::hessian;
constexpr Want all_packed =
    Want::gradient | Want::packed_constraint_jacobian | Want::packed_hessian;

/// A given tolerance leaves the rows in the model's own units.
Result run_on(Solver solver, const Script& script, const std::string& pipeline = "script") {
  solver.pipeline(pipeline).set("verify", "false").set("problem.tolerance", "1e-8");
  return run_scripts(std::move(solver), script);
}

std::vector<Point> three_points(const Problem& problem, Want want) {
  Random random(3);
  std::vector<Vector> xs(3);
  for (Vector& x : xs) {
    for (std::size_t i = 0; i < problem.size(); ++i)
      x.push_back(random.uniform(problem.lower()[i], problem.upper()[i]));
  }
  Vector weights(3 * (1 + problem.constraint_count()));
  for (double& weight : weights) weight = random.uniform(0.5, 2);
  return problem.evaluate(xs, want, weights);
}

double largest_gap(std::span<const double> a, std::span<const double> b) {
  REQUIRE(a.size() == b.size());
  double gap = 0;
  for (std::size_t k = 0; k < a.size(); ++k) gap = std::max(gap, std::abs(a[k] - b[k]));
  return gap;
}

/// Both ways of asking must give the matrices of `expected`.
void check_derivatives(const Problem& problem, const std::vector<Point>& expected, double slack) {
  const auto entries_of = [](const Matrix& dense, const Pattern& pattern) {
    Vector entries;
    for (std::size_t i = 0; i < pattern.rows(); ++i) {
      for (const std::size_t j : pattern.row(i)) entries.push_back(dense(i, j));
    }
    return entries;
  };
  const std::vector<Point> dense = three_points(problem, all_dense);
  const std::vector<Point> packed = three_points(problem, all_packed);
  for (std::size_t p = 0; p < expected.size(); ++p) {
    const Point& right = expected[p];
    REQUIRE_FALSE((dense[p].failed || packed[p].failed));
    CHECK(largest_gap(packed[p].gradient, right.gradient) <= slack);
    CHECK(largest_gap(dense[p].hessian.entries(), right.hessian.entries()) <= slack);
    CHECK(largest_gap(dense[p].constraint_jacobian.entries(),
                      right.constraint_jacobian.entries()) <= slack);
    CHECK(largest_gap(packed[p].packed_hessian,
                      entries_of(right.hessian, problem.hessian_pattern())) <= slack);
    CHECK(largest_gap(packed[p].packed_constraint_jacobian,
                      entries_of(right.constraint_jacobian, problem.constraint_pattern())) <=
          slack);
  }
}

/// Compares what a stage gets from `tried` with what it gets from `dense`.
void compare(Solver dense, Solver tried, double slack, const std::string& pipeline = "script") {
  std::vector<Point> expected;
  const Script note = [&](Stage& stage) {
    if (expected.empty()) expected = three_points(stage.problem(), all_dense);
    return stalled("");
  };
  run_on(std::move(dense), note, pipeline);
  bool has_compared = false;
  const Script check = [&](Stage& stage) {
    if (!std::exchange(has_compared, true)) check_derivatives(stage.problem(), expected, slack);
    return stalled("");
  };
  const Result result = run_on(std::move(tried), check, pipeline);
  INFO(result.message);
  CHECK((has_compared && expected.size() == 3 && result.status != Status::failed));
}

/// Residuals xᵢ xᵢ₊₁ - 1, with a pattern or without, and no derivatives.
Model products(std::size_t n, bool has_patterns) {
  Shape shape;
  shape.add_vector({"x", 0.5, 2, 1.5}, n);
  shape.residual_count = n - 1;
  std::vector<Pattern::Indices> pairs;
  for (std::size_t i = 0; i + 1 < n; ++i) pairs.push_back({i, i + 1});
  if (has_patterns) shape.structure.residual_jacobian = Pattern::of_rows(pairs);
  pairs.insert(pairs.begin(), {0});
  if (has_patterns) shape.structure.hessian = Pattern::of_rows(pairs);
  return Model::pointwise(shape, [](const Call& call) {
    if (call.x[7] > 1.5 && call.x[7] < 1.5001) return call.fail();
    call.objective = 0;
    for (std::size_t i = 0; i < call.residuals.size(); ++i)
      call.objective += std::pow(call.residuals[i] = call.x[i] * call.x[i + 1] - 1, 2);
  });
}

}  // namespace

TEST_CASE("a stage gets dense or packed derivatives, whatever the model gives") {
  const auto [flags, slack] = GENERATE(table<std::uint32_t, double>(
      {{RAVINE_GRADIENTS | RAVINE_HESSIANS, 0}, {RAVINE_GRADIENTS, 1e-6}, {0, 2e-3}}));
  const bool has_patterns = GENERATE(false, true);
  const std::string fixed = GENERATE("", "x[1]", "x[5]", "x[12]");
  CAPTURE(flags, has_patterns, fixed);
  const auto solver_of = [&](const ChainModel& chain) {
    Shape shape = chain.shape();
    for (Variable& v : shape.variables) {
      if (v.name == fixed) v.lower = v.upper = v.start;
    }
    return Solver(ChainModel::of(shape));
  };
  compare(solver_of({.has_patterns = false}),
          solver_of({.flags = flags, .has_patterns = has_patterns}), slack);
}

TEST_CASE("packed derivatives pass through threads, processes and formulas over the model") {
  const auto [key, value, slack] = GENERATE(table<std::string, std::string, double>(
      {{"workers", "3", 0},
       {"isolate", "true", 0},
       {"problem", "{subject_to: ['x[2]*x[4] <= 3']}", 1e-6},
       {"problem", "{variables: {s: [0, 1]}, minimize: 'objective^2/100 + s*x[3]'}", 1e-5}}));
  CAPTURE(key, value);
  const auto solver_of = [&, key = key, value = value](bool has_patterns) {
    Solver solver(ChainModel{.has_patterns = has_patterns}.model());
    solver.set(key, value);
    return solver;
  };
  compare(solver_of(false), solver_of(true), slack);
}

TEST_CASE("transforms pass packed derivatives on") {
  const std::string transform =
      GENERATE("scale: {", "substitute: {", "exterior-penalty: {iterations: 1, ",
               "augmented-lagrangian: {iterations: 1, ");
  CAPTURE(transform);
  compare(Solver(ChainModel{.n = 120, .has_patterns = false}.model()),
          Solver(ChainModel{.n = 120}.model()), 1e-9, transform + "pipeline: script}");
}

TEST_CASE("coloured differences cost the same at any size") {
  const auto costs_for = [](const Model& model, const std::vector<Want>& wants) {
    std::vector<std::int64_t> costs;
    run_on(Solver(model), [&](Stage& stage) {
      Point point = stage.problem().evaluate(Vector(stage.problem().size(), 1.1));
      const Vector weights(1 + point.constraints.size(), 1);
      for (const Want want : wants) {
        const std::int64_t before = stage.cost();
        stage.problem().update(point, want, weights);
        CHECK_FALSE(point.failed);
        costs.push_back(stage.cost() - before);
      }
      return stalled("");
    });
    return costs;
  };
  using Costs = std::vector<std::int64_t>;
  const std::size_t n = GENERATE(50U, 5000U);
  const Want jacobian = Want::packed_constraint_jacobian;
  CHECK(costs_for(ChainModel{n, 0}.model(), {jacobian, jacobian | Want::precise}) == Costs{3, 6});
  // The gradient here, and then a value and a gradient for the one colour and for the hub.
  CHECK(costs_for(ChainModel{n, RAVINE_GRADIENTS}.model(), {Want::packed_hessian}) == Costs{5});
  CHECK(costs_for(products(n, true), {Want::gradient | Want::packed_residual_jacobian,
                                      Want::packed_hessian}) == Costs{2, 5});
}

TEST_CASE("a sum of squares with a pattern has the derivatives of one without") {
  compare(Solver(products(20, false)), Solver(products(20, true)), 2e-3);
}

TEST_CASE("a variable that spoils its colour is found, and differenced backwards") {
  const Result result = run_on(Solver(products(1000, true)), [](Stage& stage) {
    const Point point = stage.start(Want::packed_residual_jacobian);
    CHECK(point.x == stage.candidates()[0].x);
    CHECK(largest_gap(point.packed_residual_jacobian, Vector(std::size_t{2} * 999, 1.5)) < 1e-6);
    return stalled("");
  });
  CHECK(result.evaluations.values < 25);
}

TEST_CASE("a run with packed derivatives is resumed from its journal") {
  const TempFolder folder;
  int calls = 0;
  const Model chain = ChainModel{}.model();
  const Model counted = Model::batched(chain.shape(), [&](const Batch& batch) {
    ++calls;
    chain.raw()->evaluate(chain.raw(), &batch.raw());
  });
  const std::string pipeline = "augmented-lagrangian: {pipeline: newton}";
  const Result first = Solver(counted).pipeline(pipeline).out(folder.path()).run();
  CHECK((first.status == Status::converged && first.evaluations.hessians > 0));
  calls = 0;
  CHECK(timeless(Solver::resume(folder.path()).model(counted).run()) == timeless(first));
  CHECK(calls == 0);
}

TEST_CASE("dense derivatives of a huge sparse problem are refused, and packed ones are not") {
  const Result result = run_on(Solver(products(400'000, true)), [](Stage& stage) {
    CHECK(stage.problem().is_sparse());
    CHECK_FALSE(
        stage.problem().evaluate(Vector(400'000, 1), Want::packed_residual_jacobian).failed);
    stage.start(Want::residual_jacobian);
    return stalled("");
  });
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message,
             Catch::Contains("with 400000 variables, dense derivatives would take"));
}

TEST_CASE("a wrong pattern is refused before any call") {
  const auto [pattern, fault] = GENERATE(table<Pattern, std::string>({
      {Pattern::of_rows({{0}}), "has 1 rows, and should have 2"},
      {Pattern::of_rows({{0}, {2}}), "is beyond the last variable"},
      {Pattern::of_rows({{1}, {1}}), "is above the diagonal"},
      {Pattern({0, 0, 2}, {1, 0}), "does not rise within its row"},
      {Pattern({0, 2, 1}, {0}), "do not rise from 0"},
  }));
  Shape shape;
  shape.variables = {{"x"}, {"y"}};
  shape.structure.hessian = pattern;
  CHECK_THROWS_WITH(Solver(Model::pointwise(shape, [](const Call&) {})).run(),
                    Catch::Contains("Hessian") && Catch::Contains(fault));
}

}  // namespace ravine::test

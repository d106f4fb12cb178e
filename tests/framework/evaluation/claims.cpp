// Forms, relaxed points, the problem behind the gate, and polling.
#include <cmath>

#include "stages.hpp"

namespace ravine::test {
namespace {

/// Minimises the sum of its variables' distances from 1.4. Only `loose` and `size` are relaxable.
Model mixed(std::vector<Vector>& seen) {
  Shape shape;
  shape.variables = {{.name = "fixed", .lower = 2, .upper = 2},
                     {.name = "loose", .lower = 0, .upper = 5, .integer = true},
                     {.name = "strict", .lower = 0, .upper = 5, .integer = true},
                     {.name = "size", .values = {1, 2, 4}}};
  shape.structure = {.objective_form = Form::convex, .relaxable = {false, true, false, true}};
  return Model::pointwise(shape, [&seen](const Call& call) {
    seen.emplace_back(call.x.begin(), call.x.end());
    call.objective = 0;
    for (const double x : call.x) call.objective += (x - 1.4) * (x - 1.4);
  });
}

Result run_on_model(const Model& model, const Script& script, const Script& helper = {}) {
  Solver solver(model);
  solver.pipeline("script").set("verify", "false");
  return run_scripts(std::move(solver), script, helper);
}

}  // namespace

TEST_CASE("a relaxed point reaches only the variables that allow it, and is never the answer") {
  std::vector<Vector> seen;
  const Result result = run_on_model(mixed(seen), [&](Stage& stage) {
    const Problem& problem = stage.problem();
    CHECK(problem.evaluate({3.2, 3.2, 3.2}).x == Vector{3, 3, 4});
    const Point between = problem.evaluate({1.4, 1.4, 1.5}, Want::relaxed | Want::gradient);
    CHECK(between.x == Vector{1.4, 1, 1.5});
    CHECK_THAT(between.gradient[2], near(0.2, 1e-6));
    CHECK(between.gradient[1] == 0);
    problem.evaluate({1.4, 1.4, 1.5}, Want::relaxed);  // From the cache.
    problem.evaluate({2, 2, 2}, Want::relaxed);
    stage.keep(candidate(between));
    return stalled("");
  });
  for (const Vector& x : seen) CHECK(x[2] == std::round(x[2]));
  CHECK(seen.at(1) == Vector{2, 1.4, 1, 1.5});
  CHECK(result.x == Vector{2, 2, 2, 2});
  CHECK(result.history.size() == 2);
}

TEST_CASE("a stage in C that asks for a relaxed point of a strict model gets it snapped") {
  Shape shape;
  shape.variables = {{.name = "n", .lower = 0, .upper = 5, .integer = true}};
  const Model strict =
      Model::pointwise(shape, [](const Call& call) { call.objective = call.x[0]; });
  run_on_model(strict, [](Stage& stage) {
    const double x = 1.4;
    double value = 0;
    std::int32_t status = 0;
    ravine_batch batch{};
    batch.size = sizeof batch;
    batch.count = 1;
    batch.flags = RAVINE_RELAXED;
    batch.x = &x;
    batch.status = &status;
    batch.objective = &value;
    stage.problem().raw()->evaluate(stage.problem().raw(), &batch);
    CHECK(value == 1);
    return stalled("");
  });
}

TEST_CASE("a transform passes on only the claims that it copies") {
  std::vector<Vector> seen;
  std::vector<Form> told;
  const Script transform = [](Stage& stage) {
    const auto run_with = [&](const Shape& shape) {
      stage.run(stage.parse("helper"), Model::pointwise(shape, [](const Call&) {}), {});
    };
    Shape shape = stage.problem().shape();
    run_with(shape);
    run_with(shape_of(*stage.problem().raw()));
    shape.structure = stage.problem().structure();
    run_with(shape);
    return stalled("");
  };
  run_on_model(mixed(seen), transform, [&](Stage& stage) {
    told.push_back(stage.problem().structure().objective_form);
    return stalled("");
  });
  CHECK(told == std::vector{Form::general, Form::general, Form::convex});
}

TEST_CASE("a stage reaches the model's other extensions, and the map of its variables") {
  std::vector<Vector> seen;
  const int secret = 42;
  Model model = mixed(seen);
  model.offer("test.secret", 2, &secret);
  run_on_model(model, [&](Stage& stage) {
    const Problem& problem = stage.problem();
    CHECK(problem.extension<int>("test.secret", 2) == &secret);
    CHECK(problem.extension<int>("test.secret", 1) == nullptr);
    CHECK(problem.origin_index(0) == 1);
    CHECK(problem.origin_point(Vector{5, 0, 4}) == Vector{2, 5, 0, 4});
    return stalled("");
  });
}

TEST_CASE("a stage that only computes is ended by the time limit, through its polling") {
  const Result result =
      run_script("{problem: {variables: {x: [0, 1]}, minimize: x}, budget: {seconds: 0.2}}",
                 [](Stage& stage) -> Ending {
                   stage.start();
                   CHECK(stage.problem().seconds_left() <= 0.2);
                   for (;;) stage.poll();
                 });
  CHECK(result.status == Status::budget);
  CHECK_THAT(result.message, Catch::Contains("time limit"));
}

TEST_CASE("a model reads no packed array from the shorter batch of an older host") {
  Shape shape;
  shape.variables = {{"x"}};
  const Model model = Model::batched(shape, [](const Batch& batch) {
    batch[0].objective = batch.want() == Want::values && batch[0].packed_hessian.empty() ? 1 : 2;
  });
  double x = 0;
  double value = 0;
  std::int32_t status = 0;
  ravine_batch batch{};
  batch.size = detail::first_batch_size;
  batch.count = 1;
  batch.x = batch.packed_hessian = &x;
  batch.status = &status;
  batch.objective = &value;
  CHECK(model.raw()->evaluate(model.raw(), &batch) == RAVINE_OK);
  CHECK(value == 1);
}

TEST_CASE("a large map finds each of its keys") {
  Value map;
  for (int pass = 0; pass < 2; ++pass) {
    for (int i = 0; i < 1000; ++i) map.set("key " + std::to_string(i), i + pass);
  }
  const Value copy(*detail::ValueNode(map).raw());
  CHECK(copy.keys().size() == 1000);
  for (const int i : {0, 32, 33, 999}) CHECK(copy["key " + std::to_string(i)].number() == i + 1);
  CHECK_FALSE(copy["key 1000"]);
}

}  // namespace ravine::test

// What the gate promises every stage.
#include <cmath>
#include <set>
#include <thread>

#include "stages.hpp"

namespace ravine::test {
namespace {

const std::string bowl =
    "problem: {variables: {x: [0, 4], y: [0, 4]}, minimize: (x - 1)^2 + (y - 2)^2}\n";

std::vector<Vector> points_along_x(std::size_t count) {
  std::vector<Vector> xs;
  xs.reserve(count);
  for (std::size_t i = 0; i < count; ++i) xs.push_back({4 - 0.01 * static_cast<double>(i), 2});
  return xs;
}

Ending wander(Stage& stage) {
  for (;;) stage.problem().evaluate({stage.random().uniform(0, 4), stage.random().uniform(0, 4)});
}

}  // namespace

TEST_CASE("a point outside the bounds, or not finite, never reaches the model") {
  const Result result = run_script(bowl, [](Stage& stage) {
    const auto points = stage.problem().evaluate(
        std::vector<Vector>{{-1e-300, 1}, {1, 1}, {not_a_number, 1}, {1, infinity}, {4, 4}});
    for (std::size_t i = 0; i < points.size(); ++i) CHECK(points[i].failed == (i != 1 && i != 4));
    return converged("");
  });
  CHECK(result.evaluations.values == 2);
  CHECK(result.evaluations.refused == 3);
  CHECK(result.objective == 1);
}

TEST_CASE("each variable is held to its own bounds, whatever their number") {
  const std::size_t n = GENERATE(1U, 2U, 3U, 4U, 5U);
  Shape shape;
  for (std::size_t i = 0; i < n; ++i) {
    const auto lower = static_cast<double>(2 * i);
    shape.variables.push_back({"x" + std::to_string(i), lower, i == 2 ? infinity : lower + 1});
  }
  Solver solver(Model::pointwise(shape, [](const Call& call) { call.objective = 0; }));
  solver.pipeline("script").set("verify", "false");
  const Result result = run_scripts(std::move(solver), [&](Stage& stage) {
    const Problem& problem = stage.problem();
    for (std::size_t i = 0; i < n; ++i) {
      const auto fails_at = [&](double value) {
        Vector x = stage.candidates()[0].x;
        x[i] = value;
        return problem.evaluate(x).failed;
      };
      const double above = std::nextafter(problem.upper()[i], infinity);
      CHECK_FALSE(fails_at(problem.lower()[i]));
      CHECK_FALSE(fails_at(i == 2 ? 1e300 : problem.upper()[i]));
      CHECK(fails_at(std::nextafter(problem.lower()[i], -infinity)));
      CHECK(fails_at(above));
      CHECK(fails_at(not_a_number));
    }
    return converged("");
  });
  CHECK(result.evaluations.refused == static_cast<std::int64_t>(3 * n));
}

TEST_CASE("the cache keeps the best point and the latest, and all of a costly model's") {
  const bool is_costly = GENERATE(false, true);
  const std::string problem = R"(problem:
    variables: {x: [-1, 4], y: [0, 4], z: [0, 1]}
    minimize: sqrt(x) + y + z
    subject_to: [x - y <= 5]
    costly: )";
  const Result result = run_script(problem + (is_costly ? "true" : "false"), [&](Stage& stage) {
    const auto is_known = [&](double x) {
      const std::int64_t before = stage.cost();
      const Point point = stage.problem().evaluate({x, 1, 0});
      const bool is_right =
          x < 0 ? point.failed
                : point.objective == std::sqrt(x) + 1 && point.constraints[0] == x - 1 - 5;
      if (!is_right) FAIL("the wrong answer at " << x);
      return stage.cost() == before;
    };
    CHECK_FALSE(is_known(0));
    CHECK_FALSE(is_known(-1));
    CHECK(is_known(-1));
    for (int i = 1; i <= 10'000; ++i) {
      const double x = i / 4096.0;
      if (is_known(x) || !is_known(x) || !is_known(0)) FAIL("a wrong cost at " << x);
    }
    CHECK(is_known(1 / 4096.0) == is_costly);
    CHECK(is_known(-1) == is_costly);
    return converged("");
  });
  CHECK(result.evaluations.values == (is_costly ? 10'002 : 10'004));
}

TEST_CASE("known values outlast a batch that pushes them out of the cache") {
  Shape shape;
  shape.variables = {{"x", 0, 1e4}};
  shape.flags = RAVINE_GRADIENTS;
  Solver solver(Model::batched(shape, [](const Batch& batch) {
    const bool is_unread = (batch.raw().flags & RAVINE_VALUES_KNOWN) != 0;
    for (std::size_t p = 0; p < batch.size(); ++p) {
      batch[p].objective = is_unread ? -1 : batch[p].x[0];
      for (double& slope : batch[p].gradient) slope = 1;
    }
  }));
  solver.pipeline("script").set("verify", "false");
  const Result result = run_scripts(std::move(solver), [](Stage& stage) {
    stage.problem().evaluate(std::vector<Vector>{{0}, {0.5}});
    std::vector<Vector> xs(5000, Vector{0.5});
    for (std::size_t i = 0; i + 1 < xs.size(); ++i) xs[i][0] = static_cast<double>(i + 1);
    CHECK(stage.problem().evaluate(xs, Want::gradient).back().objective == 0.5);
    return converged("");
  });
  CHECK(result.objective == 0);
}

TEST_CASE("points asked for one by one are treated as those of a batch are") {
  const std::string problem = R"(
problem: {variables: {x: [1.5, 4], y: [0, 4]}, minimize: sqrt(abs(x - 3.5) - 0.1) + x, subject_to: [x >= 2.5]}
budget: )" + std::string(GENERATE("1000", "120", "{target: 3.5}"));
  const auto run = [&](bool singly) {
    Result result = run_script(problem, [&](Stage& stage) {
      const std::vector<Vector> xs = points_along_x(300);
      if (!singly) stage.problem().evaluate(xs);
      for (std::size_t i = 0; singly && i < xs.size(); ++i) stage.problem().evaluate(xs[i]);
      return converged("");
    });
    CHECK(result.evaluations.failed > 0);
    result.seconds = 0;
    result.evaluations.refused = 0;  // A batch's are counted before any of it is evaluated.
    return to_json(result);
  };
  CHECK(run(true) == run(false));
}

TEST_CASE("fixed variables are hidden, and discrete ones snapped") {
  const Result result =
      run_script(R"(problem:
    variables: {a: [3, 3], n: {type: integer, lower: 0.5, upper: 9}, t: {values: [2, 0.5, 1.25]}}
    minimize: a*n^2 + sqrt(a - 3) + n*t)",
                 [](Stage& stage) {
                   REQUIRE(stage.problem().size() == 2);
                   CHECK(stage.problem().lower()[0] == 1);
                   const Point point = stage.problem().evaluate({2.4, 1.0}, Want::gradient);
                   CHECK(point.x == Vector{2, 1.25});
                   CHECK(point.gradient == Vector{13.25, 2});
                   return converged("");
                 });
  CHECK(result.x == Vector{3, 2, 1.25});
}

TEST_CASE("calls are counted by what they ask for, and known values are free") {
  const Result result = run_script(bowl, [](Stage& stage) {
    Point point = stage.problem().evaluate({3, 3});
    stage.problem().update(point);
    stage.problem().update(point, Want::gradient);
    stage.problem().update(point, Want::hessian);
    stage.problem().evaluate({2, 2}, Want::gradient);
    CHECK(stage.cost() == 5);
    return converged("");
  });
  const Evaluations& counts = result.evaluations;
  CHECK(std::vector{counts.values, counts.gradients, counts.hessians, counts.cached} ==
        std::vector<std::int64_t>{2, 2, 1, 1});
  REQUIRE(result.history.size() == 2);
  CHECK(result.history[1].cost == 5);
}

TEST_CASE("the budget and the target end a batch in the middle") {
  const Script batch = [](Stage& stage) {
    stage.problem().evaluate(points_along_x(300));
    return converged("");
  };
  const Result spent = run_script(bowl + "budget: {evaluations: 101}", batch);
  CHECK(spent.status == Status::budget);
  CHECK(spent.evaluations.cost() == 101);
  CHECK(spent["x"] == 3);

  const Result reached =
      run_script(bowl + "budget: {target: 4}\nworkers: " + GENERATE("1", "3"), batch);
  CHECK(reached.status == Status::target);
  CHECK(reached.evaluations.cost() == 101);
}

TEST_CASE("a noisy run spends its last evaluation on its answer, within the budget") {
  const Result result = run_script(
      "problem: {variables: {x: [0, 4], y: [0, 4]}, minimize: x + y, noisy: true}\nbudget: 50",
      wander);
  CHECK(result.message == "the budget of 50 evaluations ran out");
  CHECK(result.stages.at(0).cost == 49);
  CHECK(result.evaluations.cost() == 50);
}

TEST_CASE("a stage's budget ends only that stage") {
  Solver solver = Solver::from_text(bowl + "budget: 200\nverify: false");
  solver.pipeline("[script: {budget: 30%}, script: {budget: 7}, script]");
  const Result result = run_scripts(std::move(solver), wander);
  REQUIRE(result.stages.size() == 3);
  CHECK(result.stages[0].cost == 60);
  CHECK(result.stages[1].cost == 7);
  CHECK(result.stages[2].cost == 133);
}

TEST_CASE("the time limit ends a run") {
  const Result result = run_script(bowl + "budget: {seconds: 0.02}", wander);
  CHECK(result.status == Status::budget);
  CHECK_THAT(result.message, Catch::Contains("time limit"));
}

TEST_CASE("the time limit counts the reading of the problem") {
  Solver solver = Solver::from_text(
      "problem: {variables: {x: {lower: 0, upper: 1, start: 2}}, minimize: x}\n"
      "budget: {seconds: 60}\npipeline: script");
  // The start is warned of while the problem is read.
  solver.observe({.on_log = [](LogLevel, std::string_view) {
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }});
  double left = infinity;
  run_scripts(std::move(solver), [&](Stage& stage) {
    left = stage.problem().seconds_left();
    return stalled("");
  });
  CHECK(left <= 59.7);
}

TEST_CASE("the best point is the feasible one, whatever a stage claims") {
  const Result result =
      run_script("problem: {variables: {x: [-9, 9]}, maximize: x + 0*log(x), subject_to: [x <= 2]}",
                 [](Stage& stage) {
                   for (const double x : {5.0, -1.0, 1.5, 1.0, 3.0})
                     stage.problem().evaluate(Vector{x});
                   stage.keep(Candidate{{9}, -100});
                   return Ending{Status::target, "a false claim"};
                 });
  CHECK(result.status == Status::stalled);
  CHECK(result.objective == 1.5);
  CHECK(result.evaluations.failed == 1);
  CHECK(result.constraints[0].margin == 0.5);
}

TEST_CASE("a stage that throws fails the run, and the best point is kept") {
  const Result result = run_script(bowl, [](Stage& stage) -> Ending {
    stage.problem().evaluate({1, 3});
    throw std::runtime_error("a slip");
  });
  CHECK(result.status == Status::failed);
  CHECK(result.message == "`script` failed: a slip");
  CHECK(result.objective == 1);
}

TEST_CASE("a stage that asks only for known points is ended") {
  const Result result = run_script(bowl, [](Stage& stage) -> Ending {
    for (;;) stage.problem().evaluate({1, 3});
  });
  CHECK(result.status == Status::stalled);
  CHECK(result.evaluations.cost() == 1);
}

TEST_CASE("differences agree with exact derivatives, on a bound and at any scale") {
  const std::string problem = R"(problem:
    variables: {a: {lower: 0, upper: 2, start: 2}, b: {start: 3e-7}, c: {start: 4e5}}
    let: {u: b*1e7, v: c/1e5}
    minimize: exp(a*u/5) + a*v^2
    subject_to: [a^2*v + u^3 <= 1])";
  const Want all = Want::gradient | Want::constraint_jacobian | Want::hessian;
  const auto derivatives = [&](const std::string& more, Want want) {
    Point point;
    const Result result = run_script(problem + more, [&](Stage& stage) {
      point = stage.problem().evaluate(stage.candidates()[0].x, want, Vector{2, 0.5});
      return converged("");
    });
    CHECK(result.evaluations.refused == 0);
    CHECK((result.evaluations.gradients == 0) == !more.empty());
    return point;
  };
  const Point exact = derivatives("", all);
  const bool precise = GENERATE(false, true);
  const Point estimate =
      derivatives("\n    derivatives: finite-differences", precise ? all | Want::precise : all);
  for (std::size_t i = 0; i < 3; ++i) {
    const double tolerance = precise ? 1e-8 : 1e-5;
    CHECK_THAT(estimate.gradient[i] / exact.gradient[i], near(1, tolerance));
    CHECK_THAT(estimate.constraint_jacobian(0, i) / exact.constraint_jacobian(0, i),
               near(1, tolerance));
    CHECK_THAT(estimate.hessian(0, i) / exact.hessian(0, i), near(1, 1e-3));
  }
}

TEST_CASE(
    "a difference turns away from where the model fails, and stands in for an infinite slope") {
  run_script(
      "problem: {variables: {x: {start: 1}}, minimize: 3*x + 0*sqrt(1 - x), derivatives: "
      "finite-differences}",
      [](Stage& stage) {
        CHECK_THAT(stage.start(Want::gradient).gradient[0], near(3, 1e-6));
        return converged("");
      });
  run_script("problem: {variables: {x: {lower: 0, start: 0}}, maximize: sqrt(x)}",
             [](Stage& stage) {
               CHECK(stage.problem().evaluate(Vector{0}, Want::gradient).gradient[0] < -1000);
               return converged("");
             });
}

TEST_CASE("formulas over a model's outputs have the chain rule's derivatives") {
  run_script(R"(problem:
    model: rosenbrock
    variables: {z: {start: 3}}
    minimize: z*objective^2 + x[1]
    subject_to: [objective >= z])",
             [](Stage& stage) {
               const Point p = stage.problem().evaluate(
                   {0, 0, 3}, Want::gradient | Want::constraint_jacobian | Want::hessian);
               CHECK(p.objective == 3);
               CHECK(p.gradient == Vector{-11, 0, 1});
               CHECK(Vector(p.constraint_jacobian.row(0).begin(),
                            p.constraint_jacobian.row(0).end()) == Vector{2, 0, 1});
               CHECK_THAT(p.hessian(0, 0), near(36, 1e-4));
               CHECK_THAT(p.hessian(0, 2), near(-4, 1e-4));
               return converged("");
             });
}

TEST_CASE("each place in a pipeline has its own random stream, which the seed fixes") {
  const auto draws = [](const std::string& seed) {
    std::vector<double> numbers;
    Solver solver =
        Solver::from_text(bowl + "verify: false\npipeline: [script, script]\nseed: " + seed);
    run_scripts(std::move(solver), [&](Stage& stage) {
      numbers.push_back(stage.random().uniform());
      return converged("");
    });
    return numbers;
  };
  const auto zero = draws("0");
  const auto one = draws("1");
  CHECK(zero == draws("0"));
  CHECK(std::set{zero[0], zero[1], one[0], one[1]}.size() == 4);
}

TEST_CASE("children side by side enter a transform together only if it allows that") {
  Shape shape;
  shape.variables = {{"x", 0, 4}, {"y", 0, 4}};
  shape.flags = RAVINE_BATCHED;
  const bool is_concurrent = GENERATE(false, true);
  int inside = 0;
  int most_inside = 0;
  const Result result = run_script(
      bowl,
      [&](Stage& stage) {
        if (is_concurrent) shape.flags |= RAVINE_CONCURRENT;
        const Model doubled = Model::pointwise(shape, [&](const Call& call) {
          most_inside = std::max(most_inside, ++inside);
          call.objective =
              2 * stage.problem().evaluate(Vector(call.x.begin(), call.x.end())).objective;
          --inside;
        });
        std::vector<Job> jobs;
        jobs.reserve(5);
        for (int i = 0; i < 5; ++i) jobs.emplace_back(stage.parse("helper"), doubled);
        stage.run(jobs, 3);
        for (const Job& job : jobs) CHECK(job.outcome.cost == 4);
        return converged("");
      },
      [](Stage& stage) {
        for (int i = 0; i < 4; ++i) stage.problem().evaluate({stage.random().uniform(0, 4), 0});
        return converged("");
      });
  CHECK(result.evaluations.values == 20);
  CHECK(most_inside == (is_concurrent ? 3 : 1));
}

TEST_CASE("a job pauses, goes on, and is wound up when it is dropped") {
  int living = 0;
  const Result result = run_script(
      bowl,
      [&](Stage& stage) {
        Job job(stage.parse("helper"), stage.problem());
        for (const std::int64_t cost : {10, 25}) {
          job.pause_after(cost);
          stage.run(job);
          CHECK(job.outcome.status == Status::paused);
          CHECK(job.outcome.cost == cost);
          CHECK(living == 1);
        }
        return converged("");
      },
      [&](Stage& stage) {
        ++living;
        const std::shared_ptr<int> on_exit(&living, [](int* count) { --*count; });
        return wander(stage);
      });
  CHECK(living == 0);
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() == 25);
}

TEST_CASE("random pipelines keep the gate's promises") {
  const std::vector<std::string> leaves{
      "bfgs",   "nelder-mead", "random-search", "cma-es", "sqp", "powell", "differential-evolution",
      "newton", "l-bfgs-b",    "auto"};
  const std::vector<std::string> wrappers{"multistart", "repeat", "scale", "unbound",
                                          "exterior-penalty"};
  Random random(GENERATE(range<std::uint64_t>(0, 60)));
  const std::function<std::string(int)> draw = [&](int depth) {
    std::string text = "[";
    for (std::size_t count = 1 + random.index(3); count-- > 0;) {
      const std::string budget = random.index(3) == 0
                                     ? "budget: " + std::to_string(1 + random.index(60)) +
                                           (random.index(2) == 0 ? "%, " : ", ")
                                     : "";
      const bool wraps = depth < 2 && random.index(3) == 0;
      text += wraps ? wrappers[random.index(wrappers.size())] + ": {" + budget +
                          "pipeline: " + draw(depth + 1) + "}"
                    : leaves[random.index(leaves.size())] + ": {" + budget + "}";
      text += count > 0 ? ", " : "]";
    }
    return text;
  };
  const auto f = [](std::span<const double> x) {
    return x[0] > 2.5 ? not_a_number
                      : std::pow(x[0] - 1, 2) + std::abs(x[1] * x[2]) + std::sin(5 * x[1]);
  };
  std::int64_t calls = 0;
  double least = infinity;
  bool has_left_bounds = false;
  Shape shape;
  shape.variables = {{"a", -2, 3}, {"b", 0.5, 2}, {"c", 7, 7}};
  Solver solver(Model::pointwise(shape, [&](const Call& call) {
    ++calls;
    has_left_bounds = has_left_bounds || call.x[0] < -2 || call.x[0] > 3 || call.x[1] < 0.5 ||
                      call.x[1] > 2 || call.x[2] != 7;
    least = std::fmin(least, call.objective = f(call.x));
  }));
  const std::string pipeline = draw(0);
  const auto budget = static_cast<std::int64_t>(5 + random.index(600));
  CAPTURE(pipeline, budget);
  const Result result = solver.pipeline(pipeline).budget(budget).run();
  CAPTURE(result.message);
  CHECK(result.status != Status::failed);
  CHECK_FALSE(has_left_bounds);
  CHECK(result.evaluations.cost() == calls);
  CHECK(calls <= budget);
  CHECK(result.objective == least);
  CHECK(f(result.x) == least);
}

}  // namespace ravine::test

// A model that dies for good is told apart from one that has no values in a region.
#include <atomic>
#include <cmath>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

/// `fails` is asked with each point and the number of its call.
Model mortal(std::atomic<int>& calls, const std::function<bool(double, int)>& fails) {
  Shape shape;
  shape.variables = {{"x", -10, 10, -9.5}, {"y", -10, 10, 3}};
  shape.flags = RAVINE_CONCURRENT | RAVINE_EXTERNAL;
  return Model::pointwise(shape, [&calls, fails](const Call& call) {
    if (fails(call.x[0], ++calls)) return call.fail("no licence");
    call.objective = std::pow(call.x[0] + 9, 2) + std::pow(call.x[1] - 1, 2);
  });
}

}  // namespace

TEST_CASE("a model that dies is noticed within a few dozen calls, and the run fails") {
  const std::string pipeline =
      GENERATE("auto", "nelder-mead", "bfgs", "{random-search: {samples: 2000}}",
               "{multistart: {pipeline: hooke-jeeves}}");
  const int last_good = GENERATE(1, 6);
  std::atomic<int> calls = 0;
  const Result result = Solver(mortal(calls, [&](double, int call) { return call > last_good; }))
                            .pipeline(pipeline)
                            .run();
  CAPTURE(pipeline, last_good, result.message);
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Catch::Contains("stopped working") && Catch::Contains("no licence"));
  CHECK(calls <= last_good + 45);
  CHECK(result.evaluations.values == calls);
  CHECK(std::isfinite(result.objective));
}

TEST_CASE("a model with values in a twentieth of its box lives, whatever the workers") {
  const auto seed = GENERATE(1U, 2U, 3U);
  const auto run = [&](std::size_t workers) {
    std::atomic<int> calls = 0;
    const Result result = Solver(mortal(calls, [](double x, int) { return x > -9; }))
                              .pipeline("[random-search: {samples: 600}, nelder-mead]")
                              .seed(seed)
                              .workers(workers)
                              .run();
    CHECK(result.status != Status::failed);
    CHECK(result.evaluations.failed > 500);
    CHECK(result.evaluations.values == calls);
    CHECK(result.objective < 1e-3);
    return timeless(result);
  };
  CHECK(run(1) == run(7));
}

TEST_CASE("one failed check does not condemn a model") {
  std::atomic<int> calls = 0;
  // The 22nd call is the first check.
  const auto fails = [](double, int call) { return call > 1 && call <= 22; };
  const Result result =
      Solver(mortal(calls, fails)).pipeline("[nelder-mead: {iterations: 200}, nelder-mead]").run();
  CHECK(result.evaluations.failed == 21);
  CHECK(result.status == Status::converged);
}

TEST_CASE("resume retries the calls of a dead program, and notices a second death") {
  const Simulation simulation(GENERATE("workers: 1", "workers: 3"));
  const auto folder = simulation.folder.path();
  std::filesystem::rename(folder / "simulate", folder / "licensed");
  write_script(simulation.folder, "simulate",
               "[ $(wc -l < " + (folder / "log").string() + ") -lt $(cat " +
                   (folder / "seats").string() +
                   ") ] || { echo 'licence server down' >&2; exit 3; }\nexec " +
                   (folder / "licensed").string());
  const auto with_seats = [&](int seats, std::vector<std::string> words) {
    simulation.folder.write("seats", std::to_string(simulation.calls() + seats));
    words.emplace_back("--json");
    return simulation.ravine(words);
  };
  const std::string unbroken =
      timeless(with_seats(1000, {"run", "run.yaml", "--out", "whole", "--set", "budget=90"}).out);

  const std::ptrdiff_t before = simulation.calls();
  for (const Finished& dead :
       {with_seats(8, {"run", "run.yaml", "--out", "kept", "--set", "budget=90"}),
        with_seats(5, {"resume", "kept"})}) {
    CHECK(dead.code == 1);
    CHECK_THAT(dead.out,
               Catch::Contains("stopped working") && Catch::Contains("licence server down"));
  }
  CHECK(timeless(with_seats(1000, {"resume", "kept"}).out) == unbroken);
  CHECK(simulation.calls() - before <= before + 6);  // Honest failures at the end are repeated.
}

}  // namespace ravine::test

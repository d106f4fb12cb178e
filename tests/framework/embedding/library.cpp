// The C++ API: problems from lambdas, ask and tell, and the manners of a guest.
#include <unistd.h>

#include <cfenv>
#include <clocale>
#include <csignal>
#include <future>
#include <ravine/ravine.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Out = std::span<double>;

double valley(Values x) { return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2); }

Definition plane() { return Definition().variable({"x", -2, 3, -1.2}).variable({"y", -2, 3, 1}); }

std::string timeless(Result result) {
  result.seconds = 0;
  return to_json(result);
}

/// The valley, with a strip that has no values.
void simulate(const Call& call) {
  if (std::abs(call.x[0] - 2) < 0.3) return call.fail();
  call.objective = valley(call.x);
  if (!call.constraints.empty()) call.constraints[0] = call.x[0] + call.x[1] - 1;
}

Shape valley_shape(bool constrained) {
  Shape shape;
  shape.variables = {{"x", -2, 3, -1.2}, {"y", -2, 3, 1}};
  if (constrained) shape.constraints = {{"wall"}};
  return shape;
}

}  // namespace

TEST_CASE("a problem from lambdas uses derivatives only if every function has them") {
  const bool is_complete = GENERATE(true, false);
  const auto sum = [](Values x) { return x[0] + x[1]; };
  const auto ones = [](Values, Out g) { g[0] = g[1] = 1; };
  const auto radial = [](Values x, Out g) { g[0] = 2 * x[0], g[1] = 2 * x[1]; };
  Definition problem = plane().maximize(sum, ones);
  problem.inequality(
      "disc", [](Values x) { return x[0] * x[0] + x[1] * x[1] - 5; }, radial);
  problem.equality(
      "ray", [](Values x) { return x[1] - 2 * x[0]; },
      is_complete ? [](Values, Out g) { g[0] = -2, g[1] = 1; } : Definition::Array());
  const Result result = Solver(problem).pipeline("sqp").run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(3, 1e-6));
  CHECK_THAT(result["y"], near(2, 1e-6));
  CHECK((result.evaluations.gradients > 0) == is_complete);
}

TEST_CASE("residuals from lambdas serve least squares and plain descent alike") {
  const auto walls = [](Values x, Out r) { r[0] = 10 * (x[1] - x[0] * x[0]), r[1] = 1 - x[0]; };
  const auto slopes = [](Values x, Out j) { j[0] = -20 * x[0], j[1] = 10, j[2] = -1, j[3] = 0; };
  const std::string method = GENERATE("levenberg-marquardt", "bfgs");
  const Result result = Solver(plane().residuals(2, walls, slopes)).pipeline(method).run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["y"], near(1, 1e-6));
  CHECK(result.evaluations.gradients > 0);

  const auto no_root = [](Values x, Out r) { r[0] = x[0] * x[0] + 1; };
  CHECK(Solver(plane().equations(1, no_root)).pipeline(method).run().status == Status::infeasible);
}

TEST_CASE("a definition with no goal, or with crossed bounds, is refused") {
  CHECK_THROWS_WITH(Solver(plane()).run(), Catch::Contains("no goal"));
  CHECK_THROWS_AS(Solver(plane().variable({"z", 2, 1}).minimize(valley)).run(), InputError);
}

TEST_CASE("an exception from a function comes back to the program", "[threads]") {
  struct Own {};
  std::atomic<int> calls = 0;
  const auto fragile = [&](Values x) { return ++calls == 25 ? throw Own{} : valley(x); };
  Solver solver(plane().minimize(fragile).concurrent());
  solver.pipeline("multistart: {starts: 4, pipeline: nelder-mead}").set("verify", "false");
  solver.set("workers", GENERATE("1", "3"));
  CHECK_THROWS_AS(solver.run(), Own);
  CHECK(solver.run().status == Status::converged);
}

TEST_CASE("from a forked worker, an exception's message comes back") {
  const auto broken = [](Values x) {
    return x[0] > 2 ? throw std::range_error("too far") : valley(x);
  };
  const Result result = Solver(plane().minimize(broken)).pipeline("random-search").workers(2).run();
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Catch::Contains("too far"));
}

TEST_CASE("a residual that a function leaves out fails the point") {
  const auto forgetful = [](Values x, Out r) { r[0] = x[0]; };
  CHECK(Solver(plane().residuals(2, forgetful)).budget(50).run().status == Status::failed);
}

TEST_CASE("ask and tell gives the result that callbacks give") {
  const auto [pipeline, constrained, least_batch] = GENERATE(table<std::string, bool, std::size_t>({
      {"auto", false, 2},
      {"bfgs", false, 2},
      {"random-search: {samples: 600}", false, 599},
      {"multistart: {starts: 6, width: 6, pipeline: nelder-mead}", false, 6},
      {"portfolio: {pipelines: [cma-es, powell]}", false, 4},
      {"augmented-lagrangian: {pipeline: hooke-jeeves}", true, 1},
  }));
  INFO(pipeline);
  Solver called(Model::pointwise(valley_shape(constrained), simulate));
  Solver asked(valley_shape(constrained));
  for (Solver* solver : {&called, &asked}) solver->pipeline(pipeline).budget(1500).seed(3);

  AskTell search(asked);
  std::size_t largest = 0;
  for (auto calls = search.ask(); !calls.empty(); search.tell(), calls = search.ask()) {
    largest = std::max(largest, calls.size());
    std::for_each(calls.rbegin(), calls.rend(), simulate);
  }
  CHECK(timeless(search.result()) == timeless(called.run()));
  CHECK(largest >= least_batch);
  CHECK_THROWS_AS(search.tell(), std::logic_error);
}

TEST_CASE("a search that is left half-way is wound up") {
  Solver solver(valley_shape(true));
  solver.pipeline("multistart: {pipeline: {exterior-penalty: {pipeline: bfgs}}}");
  int running = 0;
  solver.observe({.on_stage_start = [&](const StagePlace&) { ++running; },
                  .on_stage_end = [&](const StagePlace&, const Ending&) { --running; }});
  for (const bool wants_result : {false, true}) {
    {
      AskTell search(solver);
      for (int round = 0; round < 5; ++round, search.tell())
        std::for_each(search.ask().begin(), search.ask().end(), simulate);
      CHECK(running > 2);
      CHECK_THROWS_AS(AskTell(solver), std::logic_error);
      CHECK_THROWS_AS(solver.run(), std::logic_error);
      if (wants_result) {
        CHECK(search.result().status == Status::interrupted);
        CHECK(search.result().objective == valley(search.result().x));
      }
    }
    CHECK(running == 0);
  }
}

TEST_CASE("ask and tell takes silence for failure, and refuses a bad pipeline at once") {
  Solver solver(valley_shape(false));
  AskTell search(solver.pipeline("bfgs").budget(20));
  while (!search.ask().empty()) search.tell();
  CHECK(search.result().status == Status::failed);
  CHECK(search.result().evaluations.failed == 20);
  CHECK_THROWS_AS(AskTell(solver.pipeline("bgfs")), InputError);
}

TEST_CASE("solvers on several threads, and within an objective, leave each other alone",
          "[threads]") {
  const auto solve_nested = [](std::uint64_t seed) {
    const auto inner_minimum = [](Values outer) {
      const auto across = [&](Values y) { return valley(Vector{outer[0], y[0]}); };
      Solver inner(Definition().variable({"y", -5, 10}).minimize(across));
      return inner.pipeline("nelder-mead").set("verify", "false").run().objective;
    };
    Solver solver(Definition().variable({"x", -2, 3}).minimize(inner_minimum));
    solver.pipeline("multistart: {starts: 2, pipeline: nelder-mead}").set("verify", "false");
    return solver.budget(80).seed(seed).run();
  };
  std::vector<std::future<Result>> runs;
  for (std::uint64_t seed = 0; seed < 3; ++seed)
    runs.push_back(std::async(std::launch::async, solve_nested, seed));
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Result result = runs[seed].get();
    CHECK_THAT(result["x"], near(1, 1e-2));
    CHECK(timeless(result) == timeless(solve_nested(seed)));
  }
}

TEST_CASE("another thread can cancel a run", "[threads]") {
  std::promise<void> begun;
  std::once_flag once;
  Solver solver(plane().minimize([&](Values x) {
    std::call_once(once, [&] { begun.set_value(); });
    usleep(1000);
    return valley(x);
  }));
  solver.pipeline("multistart: {starts: 1000, pipeline: nelder-mead}").set("verify", "false");
  std::future<Result> run = std::async(std::launch::async, [&] { return solver.run(); });
  begun.get_future().wait();
  solver.cancel();
  CHECK(run.get().status == Status::interrupted);
}

TEST_CASE("a run prints nothing, and leaves the process as it was") {
  const auto state = [] {
    std::vector<void (*)(int)> handlers;
    for (int number = 1; number < SIGRTMIN; ++number) {
      struct sigaction action {};
      sigaction(number, nullptr, &action);
      handlers.push_back(action.sa_handler);
    }
    return std::tuple(handlers, std::string(std::setlocale(LC_ALL, nullptr)), std::locale().name(),
                      std::filesystem::current_path(), std::fegetround(), fegetexcept());
  };
  const TempFolder folder;
  const std::string streams = folder.write("streams", "");
  std::fflush(nullptr);
  const std::array saved{dup(STDOUT_FILENO), dup(STDERR_FILENO)};
  std::FILE* file = std::fopen(streams.c_str(), "w");
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(fileno(file), stream);

  const auto before = state();
  std::vector<std::string> changers;
  Definition problem = plane().variable({"outside", 0, 1, 5}).minimize(valley);
  const Catalog catalog;
  for (const PluginInfo& plugin : catalog.plugins()) {
    if (plugin.name != "auto" && plugin.family != "adapters") continue;
    Solver solver = plugin.name == "cbc" ? Solver::from_text(plugin.example) : Solver(problem);
    solver.pipeline(plugin.name).budget(500).set("workers", "2").run();
    if (state() != before) changers.push_back(plugin.name);
  }

  std::fflush(nullptr);
  dup2(saved[0], STDOUT_FILENO);
  dup2(saved[1], STDERR_FILENO);
  for (const int copy : saved) close(copy);
  std::fclose(file);
  CAPTURE(changers);
  CHECK(changers.empty());
  CHECK(read_file(streams).empty());
}

}  // namespace ravine::test

// The gate, and the methods beside NLopt's and pagmo's.
#include <fmt/format.h>
#include <nlopt.h>

#include <ravine/plugin.hpp>

#include "bench.hpp"
#include "rosenbrock.hpp"

namespace ravine::bench {
namespace {

constexpr int calls = 1'000'000;

/// A new point each time, and never a better one, as most of a search's points are.
void move_on(Vector& x, int call) { x[static_cast<std::size_t>(call) % 8 + 1] += 1e-6; }

Ending only_evaluate(Stage& stage) {
  Point point = stage.problem().evaluate(Vector(10, 2));
  const std::int64_t before = allocations();
  for (int call = 1; call < calls; ++call) {
    move_on(point.x, call);
    stage.problem().update(point);
  }
  stage.publish("allocations", allocations() - before);
  return converged("");
}

double seconds_per_bare_call() {
  Vector x(10, 2);
  [[maybe_unused]] volatile double value = 0;
  const double seconds = seconds_of([&] {
    for (int call = 0; call < calls; ++call) {
      move_on(x, call);
      value = rosenbrock(x);
    }
  });
  return seconds / calls;
}

void race_bare_call(const std::string& work, Solver (*make_solver)()) {
  static constexpr ravine_plugin plugin = stage_plugin<only_evaluate>("only-evaluate");
  double allocated = 0;
  const auto through_gate = [&] {
    Solver solver = make_solver();
    solver.add_plugin(
        "{name: only-evaluate, kind: method, interface: 1, summary: No method., handles: [bounds]}",
        plugin);
    const Result result = solver.run();
    allocated = result.stages.at(0).findings["allocations"].number();
    return result.seconds / static_cast<double>(result.evaluations.values);
  };
  const Times times = race(through_gate, seconds_per_bare_call, 100);
  print_row(work, duration(times.ours), "a bare call, " + duration(times.theirs),
            fmt::format("+ {}; {} allocations in a million calls",
                        duration(times.ours - times.theirs), allocated));
}

double nlopt_seconds(nlopt_algorithm algorithm, std::size_t n, int budget) {
  const auto objective = [](unsigned size, const double* x, double* gradient, void*) {
    return rosenbrock({x, size}, gradient);
  };
  nlopt_opt optimizer = nlopt_create(algorithm, static_cast<unsigned>(n));
  nlopt_set_min_objective(optimizer, objective, nullptr);
  nlopt_set_lower_bounds1(optimizer, -reach);
  nlopt_set_upper_bounds1(optimizer, reach);
  nlopt_set_maxeval(optimizer, budget);
  nlopt_set_vector_storage(optimizer, 10);
  Vector x = customary_start(n);
  double least = 0;
  const double seconds = seconds_of([&] { nlopt_optimize(optimizer, x.data(), &least); });
  const int evaluations = nlopt_get_numevals(optimizer);
  nlopt_destroy(optimizer);
  return seconds / evaluations;
}

}  // namespace

void bench_gate() {
  race_bare_call("the gate and both plugin crossings, n = 10",
                 [] { return rosenbrock_solver(10, "only-evaluate", calls); });
  race_bare_call("the same, with a program's own lambda as the model", [] {
    Definition problem;
    problem.vector({"x", -reach, reach}, 10).minimize([](Values x) { return rosenbrock(x); });
    Solver solver(problem);
    solver.pipeline("only-evaluate").set("verify", "false");
    return solver;
  });
}

void bench_methods() {
  const auto ours = [](std::size_t n, const char* pipeline, int budget) {
    return [=] { return seconds_per_value(rosenbrock_solver(n, pipeline, budget)); };
  };
  // The budgets are the same on both sides, and end before either has converged.
  print_ratio("`nelder-mead`, n = 10", "NLopt",
              race(
                  ours(10, "nelder-mead", 3000),
                  [] { return nlopt_seconds(NLOPT_LN_NELDERMEAD, 10, 3000); }, 100));
  print_ratio("`differential-evolution`, n = 10", "pagmo `de`",
              race(
                  ours(10, "{differential-evolution: {population: 50}}", 20'000),
                  [] { return pagmo_de(10, 400); }, 30));
  print_ratio("`cma-es`, n = 40", "pagmo", race(ours(40, "{cma-es: {population: 15}}", 15'000), [] {
                return pagmo_cma_es(40, 1000);
              }));
  print_ratio("`l-bfgs-b`, n = 100,000, memory 10", "NLopt L-BFGS",
              race(
                  ours(100'000, "l-bfgs-b", 2 * 100),
                  [] { return nlopt_seconds(NLOPT_LD_LBFGS, 100'000, 100); }, 5));
}

void bench_grasp() {
  fmt::print(
      "\n| function | 100 iterations | 500 | 1000 | evaluations for 500 |\n| --- | --- | --- | --- "
      "| --- |\n");
  for (const std::string_view name : {"sphere", "schwefel-1-2", "schwefel", "schwefel-2-22",
                                      "rosenbrock", "rastrigin", "griewank"}) {
    const std::string problem =
        fmt::format("verify: false\nproblem: {{model: {{{}: {{size: 2{}}}}}}}", name,
                    name == "rosenbrock" ? ", factor: 5" : "");
    fmt::print("| `{}` ", name);
    std::int64_t cost = 0;
    for (const int iterations : {100, 500, 1000}) {
      const Result result =
          Solver::from_text(problem)
              .pipeline(fmt::format("{{grasp: {{starts: 10, iterations: {}}}}}", iterations))
              .run();
      fmt::print("| {:.{}g} ", result.objective, result.objective < -1 ? 8 : 2);
      if (iterations == 500) cost = result.evaluations.cost();
    }
    fmt::print("| {} |\n", cost);
  }
}

}  // namespace ravine::bench

// Integer problems with known answers, and what the result says of them.
#include <bit>
#include <cmath>
#include <ravine/random.hpp>

#include "support/files.hpp"
#include "support/optional.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;
using Catch::StartsWith;

/// By the rearrangement inequality, the anti-diagonal is best.
std::string assignment(int n) {
  return "problem:\n  constants: {n: " + std::to_string(n) + "}\n  variables: {x: {size: [" +
         std::to_string(n) + ", " + std::to_string(n) + R"(], type: binary}}
  minimize: sum(i = 1..n, sum(j = 1..n, i*j*x[i, j]))
  subject_to:
    row[i = 1..n]: sum(j = 1..n, x[i, j]) == 1
    column[j = 1..n]: sum(i = 1..n, x[i, j]) == 1
)";
}

struct Knapsack {
  explicit Knapsack(std::size_t items) {
    Random random(items);
    const std::size_t capacity = 25 * items;
    Vector best_within(capacity + 1);
    std::string weights;
    std::string worths;
    for (std::size_t i = 0; i < items; ++i) {
      const std::size_t weight = 10 + random.index(90);
      const std::size_t worth = weight + random.index(20);
      weights += std::to_string(weight) + ", ";
      worths += std::to_string(worth) + ", ";
      for (std::size_t room = capacity; room >= weight; --room)
        best_within[room] =
            std::max(best_within[room], best_within[room - weight] + static_cast<double>(worth));
    }
    best = best_within.back();
    const std::string n = std::to_string(items);
    yaml = "problem:\n  variables: {take: {size: " + n + ", type: binary}}\n  constants: {w: [" +
           weights + "], v: [" + worths + "]}\n  maximize: sum(i = 1.." + n +
           ", v[i]*take[i])\n  subject_to:\n    fits: sum(i = 1.." + n +
           ", w[i]*take[i]) <= " + std::to_string(capacity) + '\n';
  }

  std::string yaml;
  double best;
};

/// Two integers, of which `seen` is told each point. Its least value is at (7, 3).
Model black_box(const std::function<void(const Call&)>& seen) {
  Shape shape;
  shape.variables = {{.name = "a", .lower = 0, .upper = 12, .integer = true},
                     {.name = "b", .lower = 0, .upper = 12, .integer = true}};
  return Model::pointwise(shape, [seen](const Call& call) {
    call.objective = std::pow(call.x[0] - 7.2, 2) + std::pow(call.x[1] - 2.9, 2);
    seen(call);
  });
}

const std::string boiler_house = read_file(source_folder() / "configs/problems/boiler-house.yaml");

}  // namespace

TEST_CASE("an assignment is proved") {
  const int n = is_built("cbc") ? GENERATE(5, 12) : 5;
  const Result result = solve(assignment(n));
  if (n == 5) CHECK(solve(assignment(n), "branch-and-bound: {master: false}").proved);
  CHECK(result.objective == n * (n + 1) * (n + 2) / 6.0);
  CHECK(result.proved);
  CHECK(result.status == Status::converged);
  CHECK_THAT(to_json(result),
             Contains(R"("proved":true,"bound":)") && Contains(R"("x":{"x":[[0,)"));
}

TEST_CASE("a knapsack is proved") {
  const Knapsack knapsack(is_built("cbc") ? GENERATE(13U, 200U) : 13U);
  const Result result = solve(knapsack.yaml);
  CHECK(result.objective == knapsack.best);
  CHECK(result.proved);
}

TEST_CASE("a search that is cut short has a bound and no proof") {
  const Knapsack knapsack(40);
  const Result result = solve(knapsack.yaml, "branch-and-bound: {master: false, nodes: 3}");
  CHECK_FALSE(result.proved);
  CHECK(result.bound >= knapsack.best);
  CHECK(result.bound < 1.05 * knapsack.best);
  CHECK_THAT(to_text(result), Contains("no feasible point is higher"));
}

TEST_CASE("the tree and the master agree on the boiler house, with any workers") {
  const Result result = solve(boiler_house);
  const Result by_tree = solve(boiler_house, "branch-and-bound: {master: false}");
  CHECK(result.proved);
  CHECK(by_tree.proved);
  CHECK_THAT(result.objective, near(by_tree.objective, 1e-3));
  const Result shared = solve(boiler_house + "workers: 3\n");
  CHECK(shared.x == result.x);
  CHECK(shared.evaluations.cost() == result.evaluations.cost());
}

TEST_CASE("large relaxations go to the barrier method, and are proved") {
  // Each customer is best shared among the open depots in proportion to 1/cost.
  double least = infinity;
  for (unsigned open = 1; open < 16; ++open) {
    double total = 0;
    for (int j = 1; j <= 10; ++j) {
      double conductance = 0;
      for (int i = 1; i <= 4; ++i)
        conductance += (open >> (i - 1) & 1U) / (3 + std::pow(3 * i - j, 2));
      total += 1 / conductance;
    }
    least = std::min(least, total + 14 * std::popcount(open));
  }
  const Result result = solve(R"(
problem:
  variables: {open: {size: 4, type: binary}, share: {size: [4, 10], lower: 0}}
  minimize: sum(i = 1..4, 14*open[i] + sum(j = 1..10, (3 + (3*i - j)^2)*share[i, j]^2))
  subject_to:
    served[j = 1..10]: sum(i = 1..4, share[i, j]) == 1
    needs[i = 1..4, j = 1..10]: share[i, j] <= open[i])",
                              GENERATE("branch-and-bound", "branch-and-bound: {master: false}"));
  CHECK_THAT(result.objective, near(least, 1e-4));
  CHECK(result.proved);
  CHECK_THAT(to_json(result), Contains("interior-point"));
}

TEST_CASE("an answer on a curved limit is still proved after the final check") {
  // A point that leans on the tolerance gains several times the gap here.
  const Result result = solve(R"(
problem:
  variables: {n: {type: integer, lower: 0, upper: 5}, x: [0, 9], y: [0, 9]}
  maximize: x + y - 1.3*n
  subject_to: [x^2 + y^2 <= 0.3*n + 0.01])",
                              GENERATE("branch-and-bound", "branch-and-bound: {master: false}"));
  CHECK_THAT(result.objective, near(std::sqrt(0.02), 1e-6));
  CHECK(result.proved);
}

TEST_CASE("products of integers are settled: rolls are cut with no waste") {
  // The orders add up to 12 whole rolls, such as 5 of 2·3 + 4, 4 of 5 + 5, and 3 of 3 + 7.
  const Result result = solve(seeded(R"(
problem:
  variables:
    rolls: {size: 3, type: integer, lower: 0, upper: 20}
    cuts: {size: [4, 3], type: integer, lower: 0, upper: 3}
  constants: {width: [3, 4, 5, 7], ordered: [13, 5, 8, 3]}
  minimize: sum(p = 1..3, rolls[p])
  subject_to:
    fits[p = 1..3]: sum(i = 1..4, width[i]*cuts[i, p]) <= 10
    met[i = 1..4]: sum(p = 1..3, rolls[p]*cuts[i, p]) >= ordered[i]
budget: {target: 12})"),
                              "branch-and-bound");
  CHECK(result.feasible);
  CHECK(result.objective == 12);
}

TEST_CASE("a quadratic choice is found before any branching, also behind a variable of its own") {
  // Of 30 items, 15 are chosen. With s = ±1 for each, the objective is least where s is `hidden`
  // or its opposite, since each pair that is placed as there gains the size of its weight.
  const std::string pairs =
      "-sum(i = 1..29, sum(j = i + 1..30, "
      "(1 + mod(i*j, 5))*hidden[i]*hidden[j]*(2*x[i] - 1)*(2*x[j] - 1)))";
  double least = 0;
  for (int i = 1; i < 30; ++i) {
    for (int j = i + 1; j <= 30; ++j) least -= 1 + i * j % 5;
  }
  std::string hidden;
  for (int k = 0; k < 5; ++k) hidden += "1, -1, -1, 1, 1, -1, ";
  const bool has_variable = GENERATE(false, true);
  const std::string head = "problem:\n  constants: {hidden: [" + hidden +
                           "]}\n  variables: {x: {size: 30, type: binary}";
  const std::string half = "  subject_to:\n    half: sum(i = 1..30, x[i]) == 15\n";
  const std::string yaml = has_variable ? head + ", t: {}}\n  minimize: t\n" + half +
                                              "    is: 2*t >= 2*(" + pairs + ")\n"
                                        : head + "}\n  minimize: " + pairs + '\n' + half;
  const Result result =
      solve(seeded(yaml + "verify: false\n"), "branch-and-bound: {master: false, nodes: 1}");
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(least, 1e-3));
}

TEST_CASE("no solution is told from none found") {
  const std::string variables =
      "problem:\n  variables: {a: {type: integer, lower: 0, upper: 9000}, "
      "b: {type: integer, lower: 0, upper: 9000}}\n  minimize: a\n";
  const Result odd = solve(variables + "  subject_to: [2*a + 4*b == 41]\n");
  CHECK(odd.status == Status::infeasible);
  CHECK_THAT(odd.message, StartsWith("proved to have no solution"));
  const Result unknown = solve(variables + "  subject_to: [sin(a) + sin(b) == 3]\nbudget: 300\n");
  CHECK(unknown.status == Status::infeasible);
  CHECK_THAT(unknown.message, StartsWith("no feasible point was found"));
}

TEST_CASE("branching on a nonconvex model says that it is a heuristic") {
  const Result result = solve(R"(
problem:
  variables: {n: {type: integer, lower: 1, upper: 9}, d: [0.5, 4]}
  minimize: n*d + 3*sqrt(n)
  subject_to: [n*d^2 >= 20])",
                              "branch-and-bound");
  CHECK_THAT(result.objective, near(std::sqrt(40) + 3 * std::sqrt(2), 1e-5));
  CHECK_FALSE(result.proved);
  CHECK(std::isnan(result.bound));
  CHECK_THAT(result.message, Contains("heuristic"));
}

TEST_CASE("a switch that is nearly off lets nothing through") {
  const Result result = solve(R"(
problem:
  variables: {open: {type: binary}, made: [0, 5], bought: [0, 5]}
  minimize: 10*open + made + 2.5*bought
  subject_to: [made + bought >= 5, made <= 1e12*open])",
                              GENERATE("auto", "branch-and-bound"));
  CHECK_THAT(result.objective, near(12.5, 1e-5));
  CHECK(result.proved);
}

TEST_CASE("a huge switch on a variable with no bound gives no false proof") {
  const std::string most = GENERATE("1e6", "1e9", "1e12", "1e15");
  const Result result = solve(R"(
problem:
  variables: {open: {size: 2, type: binary}, made: {size: 2, lower: 0}, bought: {lower: 0}}
  minimize: 10*open[1] + 4*open[2] + made[1] + 1.5*made[2] + 3*bought
  subject_to:
    orders: made[1] + made[2] + bought >= 5
    switch[k = 1..2]: made[k] <= )" +
                                  most + "*open[k]",
                              GENERATE("auto", "branch-and-bound"));
  CHECK_THAT(result.objective, near(11.5, 1e-5));
}

TEST_CASE("a choice that meets a row only within the tolerance is not ruled out") {
  const Result result = solve(R"(
problem:
  variables: {thirds: {type: integer, lower: 0, upper: 9}, halves: {type: integer, lower: 0, upper: 9}}
  maximize: thirds
  subject_to: [0.3333333*thirds + 0.5*halves == 1])",
                              GENERATE("auto", "branch-and-bound", "enumerate"));
  CHECK(result.objective == 3);
}

TEST_CASE("a row that only one corner meets is not lost in Clp's tolerances") {
  const Result result = solve(R"(
problem:
  variables:
    a: {values: [-2, -1.75]}
    b: {type: integer, lower: 0, upper: 3}
    c: {type: integer, lower: 1, upper: 2}
    y: [-100, 100]
  minimize: -3.5*a + 4*b + 4*c - y/10
  subject_to: [4.5*a + 3*b + 2*c + y/10 <= 9.3719, 100*(a/2 + 3*b + 2*c - 1) == 0])");
  CHECK_THAT(result.objective, near(1, 1e-6));
  CHECK(result.proved);
}

TEST_CASE("a black box sees no fraction unless the user allows it") {
  const bool is_allowed = GENERATE(false, true);
  bool has_seen_fraction = false;
  Solver solver(black_box(
      [&](const Call& call) { has_seen_fraction |= call.x[0] != std::round(call.x[0]); }));
  if (is_allowed) solver.set("problem.relaxable", "true");
  const Result result = solver.pipeline(GENERATE("auto", "branch-and-bound")).run();
  CHECK(result.x == Vector{7, 3});
  CHECK(has_seen_fraction == is_allowed);
}

TEST_CASE("an enumeration is a proof only if every point gave a sure value") {
  CHECK(Solver(black_box([](const Call&) {})).run().proved);
  const auto crash = [](const Call& call) {
    if (call.x[0] == 7 && call.x[1] == 3) call.fail();
  };
  const Result crashed = Solver(black_box(crash)).run();
  CHECK_FALSE(crashed.proved);
  CHECK_THAT(crashed.message, Contains("the model failed at some points"));
  Solver noisy(black_box([](const Call&) {}));
  CHECK_FALSE(noisy.set("problem.noisy", "true").pipeline("enumerate").run().proved);
  CHECK_FALSE(Solver(black_box([](const Call&) {})).pipeline("enumerate").budget(168).run().proved);
}

TEST_CASE("a restated problem has no proof") {
  const Result result = solve(R"(
problem:
  variables: {n: {type: integer, lower: 0, upper: 9}}
  criteria: {near: {minimize: (n - 2)^2}, far: {minimize: (n - 6)^2}}
pipeline: {weighted-sum: {pipeline: enumerate}})");
  CHECK(result.x == Vector{4});
  CHECK_FALSE(result.proved);
}

TEST_CASE("the stages for integers refuse what they cannot take") {
  const std::string curved =
      "problem:\n  variables: {n: {type: binary}, y: [0, 1]}\n  minimize: n + y\n"
      "  subject_to: {round: y^2 <= n}\n";
  CHECK_THAT(refusal(curved, "enumerate"), Contains("the variable `y` is real"));
  if (is_built("cbc"))
    CHECK_THAT(refusal(curved, "cbc"), Contains("`round` is not known to be linear"));
}

TEST_CASE("an integer program with no bottom is unbounded") {
  const Result result = solve(R"(
problem:
  variables: {a: {type: integer, lower: 0}, b: {type: integer, lower: 0}}
  maximize: a + b
  subject_to: [2*a - 3*b == 1]
budget: 300)");
  CHECK_FALSE(result.proved);
  CHECK(std::isnan(result.bound));
  if (is_built("cbc")) CHECK(result.status == Status::unbounded);
}

}  // namespace ravine::test

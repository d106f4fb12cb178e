// Fronts: what `pareto` and `nsga-2` find within a budget, and what the host keeps of any run.
#include <cmath>
#include <numbers>
#include <ravine/front.hpp>
#include <ravine/kept_front.hpp>
#include <ravine/random.hpp>

#include "support/files.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const std::vector<Value>& designs_of(const Result& result) {
  return result.stages.at(0).findings["front"].items();
}

CostTable costs_in(const std::vector<Value>& designs) {
  CostTable costs(designs.at(0)["criteria"].items().size());
  for (const Value& design : designs) {
    Vector row;
    for (const Value& criterion : design["criteria"].items()) row.push_back(criterion.number());
    costs.add(row);
  }
  return costs;
}

/// For criteria that are to be lowered, and run from 0 to 1 on the true front.
double hypervolume_of(const Result& result) {
  const CostTable costs = costs_in(designs_of(result));
  return added_volume(costs, CostTable(costs.width()));
}

bool has_stage(const std::vector<StageResult>& stages, const std::string& name) {
  return std::ranges::any_of(stages, [&](const StageResult& stage) {
    return stage.name == name || has_stage(stage.stages, name);
  });
}

/// The best designs lie on a curve through the inside of the box, and the front is b = 1 - a².
const std::string bent_front = R"(
problem:
  derivatives: finite-differences
  variables:
    x: [0, 1]
    y: {size: 3, lower: -2000, upper: 3000}
  let:
    g: 1 + sum(i = 1..3, (y[i]/1000 - sin(2*x + i))^2)
  criteria:
    a: {minimize: x*g}
    b: {minimize: g*(1 - x^2)}
)";
constexpr double bent_volume = 1.21 - 2.0 / 3;

TEST_CASE("the hypervolume is that of a count of cells") {
  const auto width = GENERATE(as<std::size_t>(), 2, 3, 4);
  Random random(static_cast<std::uint64_t>(each_seed()));
  constexpr std::size_t side = 11;  // Cells of 0.1, up to the corner.
  CostTable points(width);
  for (int p = 0; p < 25; ++p) {
    Vector point(width);
    for (double& cost : point) cost = 0.1 * static_cast<double>(random.index(side + 2));
    points.add(point);
  }
  double counted = 0;
  for (std::size_t cell = 0; cell < static_cast<std::size_t>(std::pow(side, width)); ++cell) {
    Vector middle;
    for (std::size_t rest = cell; middle.size() < width; rest /= side)
      middle.push_back(0.05 + 0.1 * static_cast<double>(rest % side));
    if (points.covers(middle)) counted += std::pow(0.1, width);
  }
  CHECK_THAT(added_volume(points, CostTable(width)), near(counted, 1e-10));
}

TEST_CASE("a front is thinned evenly, and one useless design does not set its scale") {
  const std::vector<Criterion> criteria(2);
  Front front(criteria, 20);
  const auto offer = [&](double a, double b) {
    Point point;
    point.feasible = true;
    point.outputs = {a, b};
    return front.offer(point);
  };
  offer(-1e-9, 1e6);
  for (int p = 0; p <= 500; ++p) offer(p / 500.0, 1 - p / 500.0);
  CHECK_THAT(front.scale().range[1], near(1, 1e-9));
  CHECK_FALSE(offer(0.5021, 0.4981));  // Behind one that it has thinned out.
  front.thin(11);
  CHECK(front.size() == 11);
  // Eleven even steps would leave 0.71 - 0.05.
  CHECK(added_volume(front.costs(), CostTable(2)) > 0.645);
}

TEST_CASE("a budget buys most of a concave front") {
  const auto [method, budget, share] =
      GENERATE(table<std::string, int, double>({{"pareto", 1000, 0.95}, {"nsga-2", 3000, 0.9}}));
  CAPTURE(method, budget);
  const Result result = solve(seeded(bent_front) + "budget: " + std::to_string(budget), method);
  CHECK(result.evaluations.cost() <= budget);
  CHECK(hypervolume_of(result) > share * bent_volume);
  // The compromise is where a = 1 - a².
  CHECK_THAT(result.outputs["a"].number(), near(std::numbers::phi - 1, 0.1));
}

TEST_CASE("with few calls on a smooth problem, pareto is far ahead of a population") {
  const std::string problem = seeded(bent_front) + "budget: 300";
  CHECK(hypervolume_of(solve(problem, "pareto")) > 1.2 * hypervolume_of(solve(problem, "nsga-2")));
}

TEST_CASE("with no budget a search ends by itself, on a compromise that is checked") {
  const std::string method = GENERATE("pareto", "nsga-2: {population: 40}");
  const Result result = solve(seeded(R"(
problem:
  variables: {x: [-3, 4], y: [-2, 5], fixed: [7, 7]}
  criteria:
    a: {minimize: (x^2 + y^2)/2}
    b: {minimize: ((x - 1)^2 + (y - 1)^2)/2}
)"),
                              method);
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() < 20'000);
  CHECK_THAT(result.objective, near(0.25, 1e-4));
  CHECK(hypervolume_of(result) > 0.99 * (1.21 - 1.0 / 6));
  CHECK(designs_of(result).at(0)["x"]["fixed"].number() == 7);
}

TEST_CASE("three criteria have all their extremes, and no crowded edge") {
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {u: [0, 90], v: [0, 90], w: {size: 2, lower: -5, upper: 9}}
  let: {r: "1 + (w[1] - 2)^2/20 + (w[2] + 1)^2/20", p: u*pi/180, q: v*pi/180}
  criteria:
    a: {minimize: r*cos(p)*cos(q)}
    b: {minimize: r*cos(p)*sin(q)}
    c: {minimize: r*sin(p)}
budget: 1500
)"),
                              "pareto");
  const CostTable costs = costs_in(designs_of(result));
  for (std::size_t k = 0; k < 3; ++k) {
    Vector corner(3, 0.15);
    corner[k] = 1.05;
    CHECK(costs.covers(corner));
  }
  CHECK(hypervolume_of(result) > 0.91 * (1.331 - std::numbers::pi / 6));
}

TEST_CASE("every piece of a broken front is found, among many false fronts") {
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {x: [0, 1], y: [-4, 6]}
  let: {g: 4 + (y - 1.7)^2 - 3*cos(6*(y - 1.7))}
  criteria:
    a: {minimize: x}
    b: {minimize: g*(1 - x - 0.15*sin(6*pi*x))}
budget: 1500
)"),
                              "pareto");
  const CostTable costs = costs_in(designs_of(result));
  for (const double x : {0.1, 0.43, 0.76})
    CHECK(costs.covers(Vector{x + 0.02, 1.02 - x - 0.15 * std::sin(6 * std::numbers::pi * x)}));
}

TEST_CASE("a front runs along an equality, with its margins in the user's units") {
  const std::string method = GENERATE("pareto", "nsga-2", "pareto: {points: 30}");
  CAPTURE(method);
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {R: [100, 9000], C: {lower: 1e-11, upper: 1e-7, scale: log}}
  criteria:
    noise: {minimize: R}
    area: {minimize: C}
  subject_to: {delay: R*C == 1e-6, stray: C >= 2e-10}
budget: 1500
)"),
                              method);
  REQUIRE(designs_of(result).size() >= 25);
  CHECK(result.constraints.at(0).tolerance < 1e-11);
  for (const Value& design : designs_of(result)) {
    const double c = design["x"]["C"].number();
    CHECK_THAT(design["x"]["R"].number() * c, near(1e-6, result.constraints.at(0).tolerance));
    CHECK(c >= 2e-10 - result.constraints.at(1).tolerance);
    CHECK_THAT(design["margins"]["stray"].number(), near(c - 2e-10, 1e-20));
  }
  // Of the range from 100 to 5,000, at most a tenth is missing at either end.
  CHECK(designs_of(result).front()["x"]["R"].number() < 600);
  CHECK(designs_of(result).back()["x"]["R"].number() > 4500);
}

TEST_CASE("a front of whole numbers is found in full") {
  const std::string method = GENERATE("pareto", "nsga-2");
  const Result result = solve(seeded(R"(
problem:
  variables:
    n: {type: integer, lower: 1, upper: 30}
    size: {values: [1, 2, 5, 10]}
  criteria:
    price: {minimize: n*(size + 1)}
    capacity: {maximize: n*size}
  subject_to: [n*(size + 1) <= 24]
)"),
                              method);
  Vector capacities;
  for (const Value& design : designs_of(result))
    capacities.push_back(design["criteria"]["capacity"].number());
  CHECK(capacities == Vector{1, 2, 5, 6, 10, 15, 20});
  CHECK(result.status == Status::converged);
}

TEST_CASE("a costly model gets its front from surrogates") {
  const std::string problem = R"(
problem:
  costly: true
  derivatives: finite-differences
  variables: {x: [-3, 4], y: [-2, 5]}
  criteria:
    a: {minimize: (x^2 + y^2)/2}
    b: {minimize: ((x - 1)^2 + (y - 1)^2)/2}
budget: 40
)";
  const Result result = solve(seeded(problem), "pareto");
  CHECK(has_stage(result.stages, "surrogate"));
  CHECK(hypervolume_of(result) > 0.93 * (1.21 - 1.0 / 6));
}

TEST_CASE("the workers do not change a front") {
  const std::string method = GENERATE("pareto", "nsga-2");
  const std::string problem = bent_front + "budget: 400\nbatch: 8\n";
  CHECK(to_json(solve(problem, method).stages[0].findings) ==
        to_json(solve(problem + "workers: 3", method).stages[0].findings));
}

TEST_CASE("any run on criteria has a front, at any budget") {
  const std::string method =
      GENERATE("pareto", "pareto: {points: 9}", "nsga-2", "weighted-sum", "auto");
  const int budget = GENERATE(1, 2, 7, 60);
  CAPTURE(method, budget);
  const Result result = solve(bent_front + "budget: " + std::to_string(budget), method);
  CHECK(result.evaluations.cost() <= budget);
  CHECK(std::isfinite(result.objective));
  REQUIRE_FALSE(designs_of(result).empty());
  const CostTable costs = costs_in(designs_of(result));
  for (std::size_t d = 0; d < costs.size(); ++d) {
    const Value& x = designs_of(result)[d]["x"];
    CHECK(x["y"].items().at(2).number() == x["y[3]"].number());
    // In the order of the first criterion, the second must fall.
    if (d > 0) CHECK(costs[d][1] < costs[d - 1][1]);
  }
}

TEST_CASE("a run that is interrupted has its front and its compromise") {
  const std::string method = GENERATE("pareto", "nsga-2");
  Solver solver = Solver::from_text(bent_front + "pipeline: " + method);
  Observer observer;
  observer.on_iteration = [&](const Iteration& iteration) {
    if (iteration.cost > 900) solver.cancel();
  };
  const Result result = solver.observe(observer).run();
  CHECK(result.status == Status::interrupted);
  CHECK(hypervolume_of(result) > 0.5 * bent_volume);
  CHECK_THAT(result.outputs["a"].number(), near(std::numbers::phi - 1, 0.25));
}

TEST_CASE("a search for a front says when there is none") {
  const std::string method = GENERATE("pareto", "nsga-2: {population: 8}");
  const std::string criteria = "criteria: {a: {minimize: x^2}, b: {maximize: x}}";
  const Result result =
      solve("problem: {variables: {x: [0, 1]}, subject_to: [x >= 2], " + criteria + '}', method);
  CHECK(result.status == Status::infeasible);
  CHECK(designs_of(result).empty());
  CHECK(solve("problem: {variables: {x: {start: 1}}, " + criteria + '}', method).status ==
        Status::unbounded);
}

TEST_CASE("a kept run gives its front, also if it has no result") {
  const TempFolder scratch;
  const std::string folder = scratch.path() / "kept";
  REQUIRE(run_ravine({"run", scratch.write("bent.yaml", bent_front + "budget: 300"), "--pipeline",
                      "pareto", "--out", folder})
              .out.find("designs that none seen beats") != std::string::npos);
  const KeptFront ended = read_front(folder);
  CHECK(ended.variables == std::vector<std::string>{"x", "y[1]", "y[2]", "y[3]"});
  const std::string table = run_ravine({"export", folder, "--front"}).out;
  CHECK(table.starts_with("design,a,b,x,y[1],y[2],y[3]\n1,"));
  CHECK(std::ranges::count(table, '\n') == std::ssize(ended.designs) + 1);

  std::filesystem::remove(scratch.path() / "kept/result.json");
  const KeptFront killed = read_front(folder);
  REQUIRE(killed.designs.size() > 10);
  CHECK(killed.designs.front().x == ended.designs.front().x);
  CHECK(killed.designs.back().criteria == ended.designs.back().criteria);
}

}  // namespace
}  // namespace ravine::test

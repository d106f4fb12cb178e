// Sampling, multistart, GRASP and the genetic algorithm.
#include <set>

#include "support/local_problems.hpp"
#include "support/seeds.hpp"

namespace ravine::test {
namespace {

std::string himmelblau(const std::string& more = "") {
  return problem("x: [-5, 5], y: [-5, 5]", "(x^2 + y - 11)^2 + (x + y^2 - 7)^2", more);
}

/// The points that a stage leaves, as the starts of a multistart after it.
std::vector<Vector> left_by(const std::string& yaml, const std::string& stage, int count) {
  const Result result =
      solve(yaml, "[" + stage + ", {multistart: {starts: " + std::to_string(count) +
                      ", pipeline: {random-search: {samples: 1}}}}]");
  std::vector<Vector> points;
  for (const Value& row : result.stages.at(1).findings["starts"].items()) {
    Vector& x = points.emplace_back();
    for (const Value& entry : row["from"].items()) x.push_back(entry.number());
  }
  return points;
}

TEST_CASE("Brooks's rule gives the published counts") {
  const auto [share, counts] = GENERATE(table<std::string, std::vector<int>>(
      {{"0.1", {16, 22, 29, 44}}, {"0.05", {32, 45, 59, 90}}, {"0.01", {161, 230, 299, 459}}}));
  const std::vector<std::string> probabilities{"0.8", "0.9", "0.95", "0.99"};
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const Result result = solve(himmelblau(), "random-search: {best_share: " + share +
                                                  ", probability: " + probabilities[k] + "}");
    CHECK(finding(result, "samples").number() == counts[k]);
    CHECK(result.evaluations.values == counts[k] + 1);  // And the start.
  }
}

TEST_CASE("a Latin hypercube and Sobol's points fill each slice, which uniform points do not") {
  const std::string sampling = GENERATE("latin-hypercube", "sobol", "uniform");
  // The start is the worst point, and the only one not kept.
  const auto points = left_by(
      problem("x: {size: 3, lower: 0, upper: 16, start: 16}", "x[1]"),
      "{random-search: {samples: 16, keep: 16, separation: 0, sampling: " + sampling + "}}", 16);
  for (std::size_t i = 0; i < 3; ++i) {
    std::set<double> slices;
    for (const Vector& x : points) slices.insert(std::floor(x[i]));
    CHECK((slices.size() == 16) == (sampling != "uniform"));
  }
}

TEST_CASE("the points that are kept lie apart") {
  const auto points = left_by(seeded(himmelblau()), "{random-search: {samples: 2000, keep: 4}}", 4);
  std::set<std::pair<bool, bool>> quadrants;
  for (const Vector& x : points) quadrants.emplace(x[0] > 0, x[1] > 0);
  CHECK(quadrants.size() == 4);
}

TEST_CASE("without bounds, points are drawn around the start") {
  const Result result =
      solve(seeded(problem("x: {start: 1000}", "(x + 500)^2")), "random-search: {samples: 1024}");
  CHECK_THAT(result["x"], near(-500, 8));
}

TEST_CASE("samples and the genetic algorithm respect integers, catalogues and constraints") {
  const std::string method = GENERATE("random-search", "grid-scan", "genetic");
  CAPTURE(method);
  const Result result = solve(
      seeded(problem("n: {type: integer, lower: 1, upper: 9}, t: {values: [0.5, 0.8, 1.25, 30]}",
                     "n + 4*t", "  subject_to: [n*t >= 6]\n")),
      method);
  CHECK(result.x == Vector{5, 1.25});
}

TEST_CASE("a grid has every node, the faces too") {
  const Result result =
      solve(problem("x: [0, 1], y: [0, 4]", "(y - 3.2)^2 - x"), "grid-scan: {points: 5}");
  CHECK(finding(result, "nodes").number() == 25);
  CHECK(result.x == Vector{1, 3});
}

TEST_CASE("multistart finds Himmelblau's four minima, and stops when new ones cease") {
  const Result result = solve(seeded(himmelblau()), "multistart");
  const auto& minima = finding(result, "minima").items();
  const auto& starts = finding(result, "starts").items();
  REQUIRE(minima.size() == 4);
  std::set<long> abscissas;
  double hits = 0;
  for (const Value& minimum : minima) {
    CHECK(minimum["value"].number() < 1e-14);
    abscissas.insert(std::lround(1e4 * minimum["x"].items()[0].number()));
    hits += minimum["hits"].number();
  }
  CHECK(abscissas == std::set<long>{-37793, -28051, 30000, 35844});
  CHECK(hits == static_cast<double>(starts.size()));
  CHECK(starts.size() >= 24);
  CHECK(starts.size() < 50);
}

TEST_CASE("the table of starts adds up, also when the budget ends the run") {
  const std::string method = GENERATE("multistart", "grasp: {iterations: 2}");
  CAPTURE(method);
  const Result result = solve(himmelblau("budget: {evaluations: 300}\n"), method);
  CHECK(result.status == Status::budget);
  double cost = 0;
  for (const Value& row : finding(result, "starts").items()) {
    CHECK(row.keys() == std::vector<std::string>{"from", "to", "value", "cost"});
    cost += row["cost"].number();
  }
  if (method != "multistart") ++cost;  // GRASP's look at the given start is in no row.
  CHECK(cost == static_cast<double>(result.evaluations.cost()));
}

TEST_CASE("multistart's answer does not depend on the workers") {
  const Result one = solve(himmelblau("workers: 1\n"), "multistart: {starts: 9}");
  const Result three = solve(himmelblau("workers: 3\n"), "multistart: {starts: 9}");
  CHECK(finding(one, "starts").items().size() == 9);
  CHECK(one.x == three.x);
  CHECK(one.evaluations.cost() == three.evaluations.cost());
}

TEST_CASE("GRASP reaches the published accuracy in 500 iterations") {
  const auto [model, least] = GENERATE(table<std::string, double>({
      {"sphere: {size: 2}", 0},
      {"schwefel-1-2: {size: 2}", 0},
      {"schwefel: {size: 2}", -837.9657745448674},
      {"schwefel-2-22: {size: 2}", 0},
      {"rosenbrock: {size: 2, factor: 5}", 0},
      {"rastrigin: {size: 2}", 0},
      {"griewank: {size: 2}", 0},
  }));
  INFO(model);
  const Result result = solve(seeded("verify: false\nproblem: {model: {" + model + "}}"),
                              "grasp: {starts: 10, iterations: 500}");
  CHECK_THAT(result.objective, near(least, 1e-6));
}

TEST_CASE("GRASP reports its phases, and halves h when its patience ends") {
  const auto rows = trace(himmelblau(), "grasp: {starts: 1, iterations: 30, patience: 3}").rows;
  REQUIRE(rows.size() == 30);
  double h = 10.0 / 8;
  double record = infinity;
  int fruitless = 0;
  for (const Row& row : rows) {
    CHECK(row.quantities.at("h") == h);
    CHECK(row.quantities.at("improved") <= row.quantities.at("constructed"));
    fruitless = row.objective < record ? 0 : fruitless + 1;
    record = std::min(record, row.objective);
    if (fruitless > 0 && fruitless % 3 == 0) h /= 2;
  }
  CHECK(h < 0.1);
}

TEST_CASE("GRASP draws its directions where there are more than an integer can count") {
  const Result result =
      solve(problem("x: {size: 45, lower: -1, upper: 1, start: 1}", "sum(i = 1..45, x[i]^2)"),
            "grasp: {starts: 1, iterations: 1}");
  CHECK(result.objective <= 45 * 0.125 * 0.125);  // Each within h/2 of 0.
}

TEST_CASE("the genetic algorithm follows an equality") {
  const Result result = solve(
      seeded(problem("x: [-5, 5], y: [-5, 5]", "x + 2*y", "  subject_to: [x^2 + y^2 == 5]\n")),
      "genetic");
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(-5, 1e-3));
}

TEST_CASE("the genetic algorithm mostly finds the lowest of many minima") {
  const std::string rastrigin = problem("x: {size: 4, lower: -5, upper: 6, start: 4}",
                                        "sum(i = 1..4, x[i]^2 + 10 - 10*cos(2*pi*x[i]))");
  int found = 0;
  for (int seed = 1; seed <= 20; ++seed) {
    const Result result = solve("seed: " + std::to_string(seed) + '\n' + rastrigin, "genetic");
    CHECK(result.objective < 1);  // Only the lowest minimum and its eight neighbours are.
    found += result.objective < 1e-8 ? 1 : 0;
  }
  CHECK(found >= 16);
}

}  // namespace
}  // namespace ravine::test

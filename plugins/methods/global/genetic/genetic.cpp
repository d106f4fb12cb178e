// A real-coded genetic algorithm. Each generation breeds as many children as it has members:
//
//   selection   each parent is the better of two members drawn at random
//   crossover   a gene is drawn from between the parents' genes, and half as far again beyond each
//               (BLX-0.5). Half of the children use one draw for all genes, and so lie on the line
//               through the parents, which follows a valley or a constraint that runs aslant.
//   mutation    a real gene moves by a share of its range between 1 and 2⁻¹⁶, even in its
//   logarithm;
//               an integer or catalogue gene is drawn afresh
//   survival    the best of parents and children, with no twins
//
// Members are compared by Deb's rules: feasible ones by objective, the others by violation. An
// equality would leave only its violation to compare, so at first a slack counts as feasible. It
// narrows whenever most members are within it, after Takahama and Sakai's ε levels.
#include <ravine/plugin.hpp>
#include <set>

#include "numerics/linalg/limits.hpp"
#include "numerics/sampling/incumbent.hpp"
#include "numerics/sampling/sampler.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

using Population = std::vector<Point>;  // The best first.

class Breeder {
 public:
  Breeder(Stage& stage, const SearchBox& box)
      : problem_(stage.problem()),
        random_(stage.random()),
        box_(box),
        crossover_(stage.option("crossover").number()),
        mutation_(stage.option("mutation").number_or(0.3 / static_cast<double>(box.size()))) {}

  Vector breed(const Population& population) {
    Vector child = select(population).x;
    if (random_.uniform() < crossover_) cross(child, select(population).x);
    mutate(child);
    return problem_.clamp(std::move(child));
  }

 private:
  const Point& select(const Population& population) {
    const std::size_t first = random_.index(population.size());
    return population[std::min(first, random_.index(population.size()))];
  }

  void cross(Vector& child, View mate) {
    const bool on_line = random_.uniform() < 0.5;
    double share = 0;
    for (std::size_t i = 0; i < child.size(); ++i) {
      if (i == 0 || !on_line) share = random_.uniform(-0.5, 1.5);
      child[i] += share * (mate[i] - child[i]);
    }
  }

  void mutate(Vector& child) {
    for (std::size_t i = 0; i < child.size(); ++i) {
      if (random_.uniform() >= mutation_) continue;
      if (problem_.is_discrete(i)) {
        child[i] = box_.at(i, random_.uniform());
      } else {
        const double reach = box_.width(i) * std::exp2(-16 * random_.uniform());
        child[i] += random_.uniform(-reach, reach);
      }
    }
  }

  const Problem& problem_;
  Random& random_;
  const SearchBox& box_;
  double crossover_;
  double mutation_;
};

/// Evaluates those of the newcomers that are no twins, as one batch, and lets the best survive.
void admit(const Problem& problem, Population& population, std::vector<Vector> newcomers,
           std::size_t size, double slack) {
  std::set<Vector> known;
  for (const Point& member : population) known.insert(member.x);
  std::erase_if(newcomers, [&](const Vector& x) { return !known.insert(x).second; });
  for (Point& point : problem.evaluate(std::move(newcomers))) {
    population.push_back(std::move(point));
  }
  for (Point& member : population) member.feasible = member.violation <= slack;
  std::stable_sort(population.begin(), population.end(), better);
  population.resize(std::min(size, population.size()));
}

/// With an equality, the violation that the best fifth of the founders stay within.
double first_slack(const Problem& problem, const Population& population) {
  const Point& member = population[population.size() / 5];
  for (std::size_t j = 0; j < problem.constraint_count() && !member.failed; ++j) {
    if (problem.is_equality(j)) return std::max(member.violation, problem.tolerance());
  }
  return problem.tolerance();
}

double spread(const Problem& problem, const Population& population) {
  double largest = 0;
  for (const Point& member : population) {
    largest = std::max(largest, relative_distance(problem, population[0].x, member.x));
  }
  return largest;
}

Ending genetic(Stage& stage) {
  const Problem& problem = stage.problem();
  const std::size_t size =
      stage.option("population").count_or(std::clamp<std::size_t>(20 * problem.size(), 60, 400));
  require_memory(stage, 4 * static_cast<double>(size) * static_cast<double>(problem.size() + 32),
                 "the population", "give a smaller `population`");
  const double tolerance = stage.option("tolerance").number();
  const std::size_t patience = stage.option("patience").count();
  IterationLimit generations(stage);
  const SearchBox box(stage);
  Breeder breeder(stage, box);

  std::vector<Vector> founders;
  for (const Candidate& start : stage.candidates()) founders.push_back(start.x);
  for (Vector& x : Sampler(box, "latin-hypercube", stage.random()).draw(size)) {
    founders.push_back(std::move(x));
  }
  Population population;
  admit(problem, population, std::move(founders), size, problem.tolerance());
  double slack = first_slack(problem, population);

  Point record = population[0];
  for (std::size_t fruitless = 0; fruitless < patience; ++fruitless) {
    if (!generations.allows_another()) return generations.ending();
    std::vector<Vector> children(size);
    for (Vector& child : children) child = breeder.breed(population);
    admit(problem, population, std::move(children), size, slack);

    const Point& best = population[0];
    const double width = spread(problem, population);
    stage.report(best, {{"spread", width}, {"violation", best.violation}});
    if (slack > problem.tolerance() && population[population.size() / 2].feasible) {
      slack = std::max(0.8 * slack, problem.tolerance());
      record = best;
      fruitless = 0;
      continue;
    }
    if (width <= tolerance) return converged("the population has gathered at one point");
    if (clearly_better(candidate(best), candidate(record), slack, tolerance)) {
      record = best;
      fruitless = 0;
    }
  }
  if (record.failed) return stalled("none of the points has a value");
  return converged("the best member has not improved for " + std::to_string(patience) +
                   " generations");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("genetic", ravine::genetic)

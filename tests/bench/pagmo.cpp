#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "bench.hpp"
#include "rosenbrock.hpp"

namespace ravine::bench {
namespace {

struct Valley {
  pagmo::vector_double fitness(const pagmo::vector_double& x) const { return {rosenbrock(x)}; }
  std::pair<Vector, Vector> get_bounds() const { return {Vector(n, -reach), Vector(n, reach)}; }

  std::size_t n = 2;
};

template <class Algorithm>
double seconds_per_fitness(const Algorithm& algorithm, std::size_t n, std::size_t members) {
  pagmo::population population(pagmo::problem(Valley{n}), members, 1);
  const double seconds = seconds_of([&] { population = algorithm.evolve(population); });
  return seconds / static_cast<double>(population.get_problem().get_fevals() - members);
}

}  // namespace

double pagmo_de(std::size_t n, unsigned generations) {
  return seconds_per_fitness(pagmo::de(generations, 0.8, 0.9, 2, 0, 0, 1), n, 50);
}

double pagmo_cma_es(std::size_t n, unsigned generations) {
  return seconds_per_fitness(pagmo::cmaes(generations, -1, -1, -1, -1, 0.2, 0, 0, false, true, 1),
                             n, 15);
}

}  // namespace ravine::bench

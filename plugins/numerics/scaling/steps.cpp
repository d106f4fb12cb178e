#include "numerics/scaling/steps.hpp"

namespace ravine {

double relative_length(const Problem& problem, View x, View step) {
  double largest = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    largest = std::max(largest, std::abs(step[i]) / magnitude(problem, x, i));
  }
  return largest;
}

double relative_distance(const Problem& problem, View x, View y) {
  double largest = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    largest = std::max(largest, std::abs(y[i] - x[i]) / magnitude(problem, x, i));
  }
  return largest;
}

Vector first_steps(const Stage& stage, View x) {
  constexpr double share = 0.25;
  // Advice is one number for all variables, so it may be far too little for the large ones.
  constexpr double least_share = 1e-4;
  const Problem& problem = stage.problem();
  const double advice = stage.candidates()[0].step;
  const Node given = stage.option("step");
  Vector steps(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double range = problem.upper()[i] - problem.lower()[i];
    const double size = std::min(magnitude(problem, x, i), range);
    const double usual =
        advice > 0 ? std::clamp(advice, least_share * size, share * size) : share * size;
    steps[i] = std::min(given.number_or(usual), range);
  }
  return steps;
}

Ending IterationLimit::ending() const {
  return {Status::budget, "reached its limit of " + std::to_string(limit_) +
                              (limit_ == 1 ? " iteration" : " iterations")};
}

}  // namespace ravine

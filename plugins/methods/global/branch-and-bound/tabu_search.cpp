#include "tabu_search.hpp"

namespace ravine::branching {
namespace {

constexpr std::int64_t steps_of_a_walk = 10'000;
/// At these rates about one step in four ends at a feasible point.
constexpr double penalty_growth = 1.01;
constexpr double penalty_relief = 1.03;
/// The penalty stays within this factor of a typical change of the objective.
constexpr double penalty_range = 1e3;
/// Above the rounding that a walk gathers in a row whose largest slope is 1.
constexpr double negligible_violation = 1e-9;

}  // namespace

TabuSearch::TabuSearch(const Formulation& formulation, IntegerQuadratic quadratic)
    : formulation_(formulation), at_(std::move(quadratic)) {
  for (std::size_t j = 0; j < at_.rows.size(); ++j)
    is_equality_.push_back(formulation.problem.is_equality(j) ? 1 : 0);
  for (const std::size_t i : formulation.discrete) {
    double squares = std::pow(at_.gradient[i], 2) + std::pow(at_.diagonal[i], 2);
    for (const auto& coupling : at_.couplings[i]) squares += std::pow(coupling.value, 2);
    typical_change_ += std::sqrt(squares) / static_cast<double>(formulation.discrete.size());
  }
  penalty_ = typical_change_;
}

Work TabuSearch::work_of_a_walk() const {
  constexpr Work for_each_entry = 0.0025;
  std::size_t entries = at_.rows.size();
  for (const auto& slopes : at_.row_slopes) entries += 1 + slopes.size();
  return for_each_entry * static_cast<double>(entries) * steps_of_a_walk;
}

std::optional<Vector> TabuSearch::walk(const Vector& start, double cutoff, Random& random) {
  constexpr std::size_t variables_for_each_step_of_tenure = 6;
  for (const std::size_t i : formulation_.discrete)
    make({i, std::round(formulation_.root[i].nearest(start[i])) - at_.origin[i]});
  tabu_until_.assign(start.size(), 0);
  // No one tenure suits all problems, so each walk draws its own.
  const std::size_t longest_tenure =
      3 + random.index(1 + formulation_.discrete.size() / variables_for_each_step_of_tenure);

  std::optional<Vector> lowest;
  for (std::int64_t now = 0; now < steps_of_a_walk; ++now) {
    formulation_.problem.poll();
    const Move move = best_move(now);
    if (move.step == 0) continue;
    make(move);
    tabu_until_[move.variable] = now + 3 + static_cast<std::int64_t>(random.index(longest_tenure));
    const bool holds = is_feasible();
    penalty_ = std::clamp(holds ? penalty_ / penalty_relief : penalty_ * penalty_growth,
                          typical_change_ / penalty_range, typical_change_ * penalty_range);
    if (holds && at_.value < cutoff) {
      cutoff = at_.value;
      lowest = at_.origin;
    }
  }
  return lowest;
}

double TabuSearch::violation(std::size_t j, double value) const {
  return is_equality_[j] != 0 ? std::abs(value) : std::max(value, 0.0);
}

bool TabuSearch::is_feasible() const {
  for (std::size_t j = 0; j < at_.rows.size(); ++j) {
    if (violation(j, at_.rows[j]) > negligible_violation) return false;
  }
  return true;
}

double TabuSearch::change_of_objective(Move move) const {
  return move.step * (at_.gradient[move.variable] + move.step * at_.diagonal[move.variable] / 2);
}

TabuSearch::Move TabuSearch::best_move(std::int64_t now) const {
  Move best;
  double least = infinity;
  for (const std::size_t i : formulation_.discrete) {
    if (tabu_until_[i] > now) continue;
    for (const double step : {-1, 1}) {
      if (!formulation_.root[i].contains(at_.origin[i] + step)) continue;
      double change = change_of_objective({i, step});
      for (const auto& [j, slope] : at_.row_slopes[i]) {
        const double before = at_.rows[j];
        change += penalty_ * (violation(j, before + step * slope) - violation(j, before));
      }
      if (change < least) {
        least = change;
        best = {i, step};
      }
    }
  }
  return best;
}

void TabuSearch::make(Move move) {
  const auto [i, step] = move;
  at_.value += change_of_objective(move);
  at_.origin[i] += step;
  at_.gradient[i] += step * at_.diagonal[i];
  for (const auto& [other, entry] : at_.couplings[i]) at_.gradient[other] += step * entry;
  for (const auto& [j, slope] : at_.row_slopes[i]) at_.rows[j] += step * slope;
}

}  // namespace ravine::branching

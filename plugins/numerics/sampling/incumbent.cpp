#include "numerics/sampling/incumbent.hpp"

#include <cmath>
#include <utility>

namespace ravine {

bool beats(const Candidate& a, const Candidate& b, double feasibility) {
  return clearly_better(a, b, feasibility, 0);
}

bool clearly_better(const Candidate& a, const Candidate& b, double feasibility, double margin,
                    double height) {
  if (std::isnan(a.objective) || std::isnan(b.objective)) return !std::isnan(a.objective);
  const bool feasible = a.violation <= feasibility;
  if (feasible != (b.violation <= feasibility)) return feasible;
  if (!feasible && a.violation != b.violation) return a.violation < (1 - margin) * b.violation;
  // Without the second term, an objective that tends to zero would make progress for ever.
  return a.objective < b.objective - margin * (std::abs(b.objective) + margin * height);
}

bool is_root(const Problem& problem, const Candidate& c) {
  return problem.is(RAVINE_EQUATIONS) && c.violation <= problem.tolerance() &&
         std::sqrt(c.objective) <= problem.tolerance();
}

void limit_effort(const Stage& stage, Job& job) {
  const std::size_t effort = stage.option("effort").count_or(0);
  job.limit(static_cast<std::int64_t>(effort * (stage.problem().size() + 1)));
}

Incumbent::Incumbent(const Stage& stage, double margin)
    : stage_(stage), margin_(margin), best_(stage.candidates()[0]) {}

bool Incumbent::consider(const Outcome& outcome, double height) {
  if (outcome.candidates.empty()) return false;
  const Candidate& found = outcome.candidates[0];
  const double feasibility = stage_.problem().tolerance();
  const bool progress = clearly_better(found, best_, feasibility, margin_, height);
  if (progress) converged_ = false;
  if (outcome.status == Status::converged &&
      !clearly_better(best_, found, feasibility, margin_, height)) {
    converged_ = true;
  }
  if (beats(found, best_, feasibility)) {
    best_ = found;
    stage_.keep(outcome.candidates);
  }
  return progress;
}

Ending Incumbent::ending(std::string why) const {
  if (std::isnan(best_.objective)) return stalled("no point that was tried has a value");
  return {converged_ ? Status::converged : Status::stalled, std::move(why)};
}

}  // namespace ravine

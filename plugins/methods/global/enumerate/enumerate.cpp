// Evaluates every point of a discrete space, in batches.

#include <ravine/factorable.h>

#include <ravine/plugin.hpp>
#include <ravine/proof.hpp>

#include "numerics/sampling/lattice.hpp"

namespace ravine {
namespace {

constexpr std::int64_t most_in_a_batch = 256;

/// Moves `x` on as an odometer does. Returns false once it has come round.
bool advance(const Problem& problem, const Lattice& lattice, Vector& x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] < problem.upper()[i]) {
      x[i] = lattice.value(i, lattice.place(i, x[i]) + 1);
      return true;
    }
    x[i] = problem.lower()[i];
  }
  return false;
}

/// Why the points that were tried prove nothing; null if they do.
const char* obstacle_to_proof(const Problem& problem, std::int64_t failures) {
  if (problem.is(RAVINE_NOISY)) return "noise leaves the best of all the points unproved";
  // A formula has no value where it fails. A simulator may only have crashed.
  const bool is_formulas =
      problem.extension<void>(RAVINE_FACTORABLE, RAVINE_FACTORABLE_REVISION) != nullptr;
  if (failures > 0 && !is_formulas)
    return "there is no proof, since the model failed at some points";
  return nullptr;
}

Ending enumerate(Stage& stage) {
  const Problem& problem = stage.problem();
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (problem.is_discrete(i)) continue;
    throw BadInput(nullptr, "the variable `" + std::string(problem.name(i)) +
                                "` is real; use `branch-and-bound` or `neighbourhood-search`");
  }

  const Lattice lattice(problem);
  Vector x(problem.lower().begin(), problem.lower().end());
  Point best;
  std::int64_t tried = 0;
  std::int64_t failures = 0;
  for (bool has_more = true; has_more;) {
    std::vector<Vector> batch;
    for (; has_more && std::ssize(batch) < most_in_a_batch; has_more = advance(problem, lattice, x))
      batch.push_back(x);
    for (Point& point : problem.evaluate(std::move(batch))) {
      ++tried;
      failures += point.failed ? 1 : 0;
      if (better(point, best)) best = std::move(point);
    }
    stage.report(best, {{"tried", tried}});
  }

  const std::string grounds = "by trying all " + std::to_string(tried) + " points";
  if (const char* obstacle = obstacle_to_proof(problem, failures)) {
    claim_bound(stage, -infinity, 0, obstacle);
  } else {
    claim_bound(stage, best.feasible ? best.objective : infinity, 0, grounds.c_str());
  }
  return converged("every point was tried");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("enumerate", ravine::enumerate)

#include "algorithms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

#include "numerics/linalg/limits.hpp"

namespace ravine::adapters {
namespace {

using enum Algorithm::Trait;

// NLopt's remaining algorithms are variants of these, or need its C++ library.
constexpr std::array<Algorithm, 19> algorithms{{
    {"bobyqa", NLOPT_LN_BOBYQA, 0, 8},
    {"cobyla", NLOPT_LN_COBYLA, inequalities | equalities, 3, 3},
    {"newuoa", NLOPT_LN_NEWUOA, no_bounds, 8},
    {"nelder-mead", NLOPT_LN_NELDERMEAD, 0, 1},
    {"subplex", NLOPT_LN_SBPLX, 0},
    {"praxis", NLOPT_LN_PRAXIS, random, 1},
    {"mma", NLOPT_LD_MMA, gradients | inequalities, 0, 3},
    {"ccsaq", NLOPT_LD_CCSAQ, gradients | inequalities, 0, 3},
    {"slsqp", NLOPT_LD_SLSQP, gradients | inequalities | equalities, 9, 8},
    {"l-bfgs", NLOPT_LD_LBFGS, gradients},
    {"truncated-newton", NLOPT_LD_TNEWTON_PRECOND_RESTART, gradients},
    {"variable-metric", NLOPT_LD_VAR2, gradients},
    {"auglag", NLOPT_AUGLAG, gradients | inequalities | equalities | nested, 0, 2},
    {"direct", NLOPT_GN_DIRECT, global, 4},
    {"direct-l", NLOPT_GN_DIRECT_L, global, 4},
    {"crs", NLOPT_GN_CRS2_LM, global | random, 10},
    {"mlsl", NLOPT_G_MLSL_LDS, global | random | nested, 8},
    {"isres", NLOPT_GN_ISRES, global | random | inequalities | equalities, 41},
    {"esch", NLOPT_GN_ESCH, global | random},
}};

/// What keeps `algorithm` from `problem`, to follow its name. Empty if nothing does.
std::string misfit(const Algorithm& algorithm, const Problem& problem) {
  std::size_t equality_count = 0;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    equality_count += problem.is_equality(j) ? 1 : 0;
    if (algorithm.is(problem.is_equality(j) ? equalities : inequalities)) continue;
    return std::string("does not handle the constraint `") + problem.raw()->constraint_names[j] +
           "`: wrap the stage in `augmented-lagrangian`";
  }
  if (equality_count > problem.size()) {
    return "takes no more equalities than variables: use the stage `sqp`";
  }
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const bool below = std::isfinite(problem.lower()[i]);
    const bool above = std::isfinite(problem.upper()[i]);
    const std::string name(problem.name(i));
    if (algorithm.is(global) && !(below && above)) {
      return "needs a finite box: give `" + name + "` both bounds";
    }
    if (algorithm.is(no_bounds) && (below || above)) {
      return "does not handle the bounds on `" + name + "`: wrap the stage in `unbound`";
    }
  }
  if (algorithm.id == NLOPT_LN_NEWUOA && problem.size() < 2) {
    return "needs two variables or more: use the stage `brent`";
  }
  return "";
}

/// ", or choose the algorithm `name`", for a fitting algorithm that is as like `refused` as any.
std::string alternative(const Algorithm& refused, const Problem& problem) {
  const auto likeness = [&](const Algorithm& other) {
    if (!misfit(other, problem).empty()) return 0;
    return 1 + (other.is(global) == refused.is(global) ? 2 : 0) +
           (other.is(gradients) == refused.is(gradients) ? 1 : 0);
  };
  const Algorithm& likest =
      *std::max_element(algorithms.begin(), algorithms.end(),
                        [&](const auto& a, const auto& b) { return likeness(a) < likeness(b); });
  return likeness(likest) > 0 ? ", or choose the algorithm `" + std::string(likest.name) + '`' : "";
}

void refuse_too_large(const Stage& stage, const Algorithm& algorithm) {
  const auto n = static_cast<double>(stage.problem().size());
  const auto m = static_cast<double>(stage.problem().constraint_count());
  const double numbers = n * (algorithm.squares * n + algorithm.rectangles * m);
  const std::string what = "NLopt's `" + std::string(algorithm.name) + "` on " +
                           std::to_string(stage.problem().size()) + " variables";
  const std::string mend = m > 0 ? "use the stage `interior-point`" : "use the stage `l-bfgs-b`";
  require_memory(stage, numbers, what, mend);
  if (numbers > std::numeric_limits<int>::max()) {
    Node(stage.raw()->options).reject(what + " needs more numbers than it can count: " + mend);
  }
}

}  // namespace

const Algorithm& choose_algorithm(const Stage& stage) {
  const Problem& problem = stage.problem();
  const Node option = stage.option("algorithm");
  const std::string_view usual = problem.constraint_count() > 0 ? "cobyla" : "bobyqa";
  const std::string_view name = option ? option.text() : usual;
  const auto* chosen = std::find_if(algorithms.begin(), algorithms.end(),
                                    [&](const Algorithm& a) { return a.name == name; });
  if (chosen == algorithms.end()) option.reject("NLopt has no such algorithm");
  if (const std::string reason = misfit(*chosen, problem); !reason.empty()) {
    option.reject("NLopt's `" + std::string(name) + "` " + reason + alternative(*chosen, problem));
  }
  const Node population = stage.option("population");
  if (chosen->id == NLOPT_GN_CRS2_LM && population && population.count() <= problem.size()) {
    population.reject("NLopt's `crs` needs a `population` of at least " +
                      std::to_string(problem.size() + 1));
  }
  refuse_too_large(stage, *chosen);
  return *chosen;
}

}  // namespace ravine::adapters

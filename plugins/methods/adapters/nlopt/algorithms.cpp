#include "algorithms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

namespace ravine::adapters {
namespace {

using enum Algorithm::Trait;

// NLopt's remaining algorithms are variants of these, or need its C++ library.
constexpr std::array<Algorithm, 19> algorithms{{
    {"bobyqa", NLOPT_LN_BOBYQA, 0},
    {"cobyla", NLOPT_LN_COBYLA, inequalities | equalities},
    {"newuoa", NLOPT_LN_NEWUOA, no_bounds},
    {"nelder-mead", NLOPT_LN_NELDERMEAD, 0},
    {"subplex", NLOPT_LN_SBPLX, 0},
    {"praxis", NLOPT_LN_PRAXIS, random},
    {"mma", NLOPT_LD_MMA, gradients | inequalities},
    {"ccsaq", NLOPT_LD_CCSAQ, gradients | inequalities},
    {"slsqp", NLOPT_LD_SLSQP, gradients | inequalities | equalities},
    {"l-bfgs", NLOPT_LD_LBFGS, gradients},
    {"truncated-newton", NLOPT_LD_TNEWTON_PRECOND_RESTART, gradients},
    {"variable-metric", NLOPT_LD_VAR2, gradients},
    {"auglag", NLOPT_AUGLAG, gradients | inequalities | equalities | nested},
    {"direct", NLOPT_GN_DIRECT, global},
    {"direct-l", NLOPT_GN_DIRECT_L, global},
    {"crs", NLOPT_GN_CRS2_LM, global | random},
    {"mlsl", NLOPT_G_MLSL_LDS, global | random | nested},
    {"isres", NLOPT_GN_ISRES, global | random | inequalities | equalities},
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
  return *chosen;
}

}  // namespace ravine::adapters

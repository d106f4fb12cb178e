// Continuous problems with exact derivatives, or with residuals: the local method that suits the
// problem, restarted as often as its size allows.

#include <algorithm>

#include "policies.hpp"

namespace ravine {
namespace {

/// Above these numbers of variables, dense factorisations take longer than the steps they save.
constexpr std::size_t most_for_newton = 200;
constexpr std::size_t most_for_sqp = 500;
constexpr std::size_t most_for_least_squares = 2000;

std::string local_method(const Traits& traits) {
  const std::size_t n = traits.variables;
  if (traits.constrained()) {
    return n <= most_for_sqp ? "sqp" : "{augmented-lagrangian: {pipeline: l-bfgs-b}}";
  }
  if (traits.residuals > 0 && n <= most_for_least_squares) return "levenberg-marquardt";
  if (n > most_for_newton) return "l-bfgs-b";
  return traits.exact_hessians ? "trust-region" : "sqp";
}

/// How many restarts in a row may be fruitless. It falls as an iteration's arithmetic grows.
std::size_t patience(const Traits& traits) {
  const auto n = static_cast<double>(traits.variables);
  const auto rows = static_cast<double>(traits.residuals + traits.inequalities + traits.equalities);
  const double work = n * (n + 10) * (n + rows);
  return static_cast<std::size_t>(std::min(traits.costly ? 3 : 24.0, 2e7 / work));
}

}  // namespace

std::string smooth_policy(const Traits& traits) {
  return "restart: {pipeline: " + local_method(traits) +
         ", patience: " + std::to_string(patience(traits)) +
         (traits.costly ? ", agreement: 0}" : "}");
}

}  // namespace ravine

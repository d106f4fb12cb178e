#include "program.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/steps.hpp"

namespace ravine::adapters {
namespace {

void list_places(const Pattern& pattern, Ipopt::Index* rows, Ipopt::Index* columns) {
  for (std::size_t i = 0; i < pattern.rows(); ++i) {
    for (const std::size_t column : pattern.row(i)) {
      *rows++ = static_cast<Ipopt::Index>(i);
      *columns++ = static_cast<Ipopt::Index>(column);
    }
  }
}

}  // namespace

Statement::Statement(const Stage& stage, Point first, bool exact_hessian)
    : start(std::move(first)),
      lower(to_vector(stage.problem().lower())),
      upper(to_vector(stage.problem().upper())),
      jacobian(stage.problem().constraint_pattern()),
      observed(stage.observed()) {
  const Problem& problem = stage.problem();
  if (exact_hessian) hessian = problem.hessian_pattern();
  for (std::size_t i = 0; i < problem.size(); ++i) {
    units.push_back(std::ldexp(1.0, std::ilogb(magnitude(problem, start.x, i))));
  }

  // Ipopt takes no more equalities than variables. Then each becomes a narrow range.
  std::size_t equalities = 0;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    equalities += problem.is_equality(j) ? 1 : 0;
  }
  const double slack = equalities > problem.size() ? problem.tolerance() / 100 : 0;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    row_lower.push_back(problem.is_equality(j) ? -slack : -infinity);
    row_upper.push_back(problem.is_equality(j) ? slack : 0);
  }
}

Program::Program(const Stage& stage, const Statement& statement, Relay& relay,
                 std::unique_lock<std::mutex>& library)
    : stage_(stage),
      statement_(statement),
      units_(statement.units),
      relay_(relay),
      library_(library),
      current_(statement.start) {
  note_progress();
}

bool Program::call_host(const std::function<void()>& action) {
  library_.unlock();
  stopped_ = !relay_.call(action);
  library_.lock();
  return !stopped_;
}

/// Makes `current_` the point at y. Told that a point failed, Ipopt shortens its step.
bool Program::visit(const double* y, Want want, std::span<const double> weights) {
  bool known = true;
  for (std::size_t i = 0; i < units_.size(); ++i) {
    const double x = std::clamp(units_[i] * y[i], statement_.lower[i], statement_.upper[i]);
    known = std::exchange(current_.x[i], x) == x && known;
  }
  if (known && (want == Want::values || (want == slopes && has_slopes_))) {
    return !current_.failed && !stopped_;
  }
  has_slopes_ = want == slopes || (known && has_slopes_);
  if (!call_host([&] { stage_.problem().update(current_, want, weights); })) return false;
  note_progress();
  return !current_.failed;
}

void Program::note_progress() {
  constexpr double least_gain = 1e-12;  // Above the rounding of a long sum.
  if (!better(current_, best_)) return;
  const double gain = best_.objective - current_.objective;
  if (!best_.feasible || gain > least_gain * std::abs(best_.objective)) idle_iterations_ = 0;
  best_.failed = false;
  best_.feasible = current_.feasible;
  best_.objective = current_.objective;
  best_.violation = current_.violation;
}

bool Program::get_nlp_info(Index& n, Index& m, Index& jacobian_entries, Index& hessian_entries,
                           IndexStyleEnum& style) {
  n = static_cast<Index>(units_.size());
  m = static_cast<Index>(statement_.row_lower.size());
  jacobian_entries = static_cast<Index>(statement_.jacobian.size());
  hessian_entries = static_cast<Index>(statement_.hessian.size());
  style = C_STYLE;
  return true;
}

bool Program::get_bounds_info(Index, double* lower, double* upper, Index, double* constraint_lower,
                              double* constraint_upper) {
  for (std::size_t i = 0; i < units_.size(); ++i) {
    lower[i] = statement_.lower[i] / units_[i];
    upper[i] = statement_.upper[i] / units_[i];
  }
  std::copy(statement_.row_lower.begin(), statement_.row_lower.end(), constraint_lower);
  std::copy(statement_.row_upper.begin(), statement_.row_upper.end(), constraint_upper);
  return true;
}

bool Program::get_starting_point(Index, bool, double* y, bool, double*, double*, Index, bool,
                                 double*) {
  for (std::size_t i = 0; i < units_.size(); ++i) y[i] = statement_.start.x[i] / units_[i];
  return true;
}

bool Program::eval_f(Index, const double* y, bool, double& objective) {
  if (!visit(y, Want::values)) return false;
  objective = current_.objective;
  return true;
}

bool Program::eval_grad_f(Index, const double* y, bool, double* gradient) {
  if (!visit(y, slopes)) return false;
  for (std::size_t i = 0; i < units_.size(); ++i) gradient[i] = current_.gradient[i] * units_[i];
  return true;
}

bool Program::eval_g(Index, const double* y, bool, Index, double* constraints) {
  if (!visit(y, Want::values)) return false;
  std::copy(current_.constraints.begin(), current_.constraints.end(), constraints);
  return true;
}

// Ipopt asks for a matrix's places first, with no entries, and then for the entries alone.
bool Program::eval_jac_g(Index, const double* y, bool, Index, Index, Index* rows, Index* columns,
                         double* entries) {
  const Pattern& pattern = statement_.jacobian;
  if (entries == nullptr) {
    list_places(pattern, rows, columns);
    return true;
  }
  if (!visit(y, slopes)) return false;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    entries[k] = current_.packed_constraint_jacobian[k] * units_[pattern.column(k)];
  }
  return true;
}

bool Program::eval_h(Index, const double* y, bool, double objective_weight, Index m,
                     const double* multipliers, bool, Index, Index* rows, Index* columns,
                     double* entries) {
  const Pattern& pattern = statement_.hessian;
  if (entries == nullptr) {
    list_places(pattern, rows, columns);
    return true;
  }
  if (pattern.size() == 0) return true;
  Vector weights{objective_weight};
  weights.insert(weights.end(), multipliers, multipliers + m);
  if (!visit(y, Want::packed_hessian, weights)) return false;
  for (std::size_t i = 0; i < pattern.rows(); ++i) {
    for (std::size_t k = pattern.begin(i); k < pattern.end(i); ++k) {
      entries[k] = current_.packed_hessian[k] * units_[i] * units_[pattern.column(k)];
    }
  }
  return true;
}

bool Program::intermediate_callback(Ipopt::AlgorithmMode mode, Index, double, double,
                                    double dual_error, double barrier, double, double, double,
                                    double step, Index, const Ipopt::IpoptData*,
                                    Ipopt::IpoptCalculatedQuantities*) {
  const auto report = [&] {
    stage_.report(current_, {{"violation", current_.violation},
                             {"dual_error", dual_error},
                             {"barrier", barrier},
                             {"step", step},
                             {"restoring", mode == Ipopt::RestorationPhaseMode}});
  };
  if (statement_.observed) call_host(report);
  return !stopped_ && ++idle_iterations_ < patience;
}

void Program::finalize_solution(Ipopt::SolverReturn, Index, const double* y, const double* at_lower,
                                const double* at_upper, Index, const double*, const double*, double,
                                const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) {
  constexpr double farthest = 1e-6;  // A longer move would break the constraints.
  if (y == nullptr || at_lower == nullptr || at_upper == nullptr) return;
  for (std::size_t i = 0; i < units_.size(); ++i) {
    // Of a bound's distance and its multiplier, one vanishes at the solution.
    const auto holds = [&](double bound, double multiplier) {
      return std::abs(y[i] - bound / units_[i]) < std::min(multiplier, farthest);
    };
    const double lower = statement_.lower[i];
    const double upper = statement_.upper[i];
    solution_.push_back(holds(lower, at_lower[i])   ? lower
                        : holds(upper, at_upper[i]) ? upper
                                                    : units_[i] * y[i]);
  }
}

}  // namespace ravine::adapters

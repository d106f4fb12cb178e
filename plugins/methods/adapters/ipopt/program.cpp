#include "program.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::adapters {
namespace {

constexpr Want slopes = Want::gradient | Want::constraint_jacobian;

}  // namespace

Program::Program(Stage& stage, const Point& start, bool exact_hessian,
                 std::unique_lock<std::mutex>& library)
    : stage_(stage),
      problem_(stage.problem()),
      library_(library),
      exact_hessian_(exact_hessian),
      current_(start),
      best_(start) {
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    const double magnitude = std::max(std::abs(start.x[i]), problem_.scale()[i]);
    unit_.push_back(std::ldexp(1.0, std::ilogb(magnitude)));
  }
}

void Program::rethrow() const {
  if (thrown_) std::rethrow_exception(thrown_);
}

template <class Action>
bool Program::call_host(Action action) {
  if (thrown_) return false;
  library_.unlock();
  try {
    action();
  } catch (...) {
    thrown_ = std::current_exception();
  }
  library_.lock();
  return !thrown_;
}

/// Makes `current_` the point at y. Told that a point failed, Ipopt shortens its step.
bool Program::visit(const double* y, Want want, std::span<const double> weights) {
  Vector x(problem_.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = unit_[i] * y[i];
  x = problem_.clamp(std::move(x));
  const bool known = x == current_.x;
  if (known && (want == Want::values || (want == slopes && has_gradient_))) {
    return !current_.failed && !thrown_;
  }
  has_gradient_ = want == slopes || (known && has_gradient_);
  current_.x = std::move(x);
  if (!call_host([&] { problem_.update(current_, want, weights); })) return false;
  if (better(current_, best_)) {
    const double gain = best_.objective - current_.objective;
    if (!best_.feasible || gain > 1e-12 * std::abs(best_.objective)) idle_iterations_ = 0;
    best_ = current_;
  }
  return !current_.failed;
}

bool Program::get_nlp_info(Index& n, Index& m, Index& jacobian_entries, Index& hessian_entries,
                           IndexStyleEnum& style) {
  n = static_cast<Index>(problem_.size());
  m = static_cast<Index>(problem_.constraint_count());
  jacobian_entries = m * n;
  hessian_entries = exact_hessian_ ? n * (n + 1) / 2 : 0;
  style = C_STYLE;
  return true;
}

bool Program::get_bounds_info(Index, double* lower, double* upper, Index, double* constraint_lower,
                              double* constraint_upper) {
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    lower[i] = problem_.lower()[i] / unit_[i];
    upper[i] = problem_.upper()[i] / unit_[i];
  }
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    constraint_lower[j] = problem_.is_equality(j) ? 0 : -infinity;
    constraint_upper[j] = 0;
  }
  return true;
}

bool Program::get_starting_point(Index, bool, double* y, bool, double*, double*, Index, bool,
                                 double*) {
  for (std::size_t i = 0; i < problem_.size(); ++i) y[i] = best_.x[i] / unit_[i];
  return true;
}

bool Program::eval_f(Index, const double* y, bool, double& objective) {
  if (!visit(y, Want::values)) return false;
  objective = current_.objective;
  return true;
}

bool Program::eval_grad_f(Index, const double* y, bool, double* gradient) {
  if (!visit(y, slopes)) return false;
  for (std::size_t i = 0; i < problem_.size(); ++i) gradient[i] = current_.gradient[i] * unit_[i];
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
  if (entries != nullptr && !visit(y, slopes)) return false;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    for (std::size_t i = 0; i < problem_.size(); ++i) {
      if (entries != nullptr) {
        *entries++ = current_.constraint_jacobian(j, i) * unit_[i];
      } else {
        *rows++ = static_cast<Index>(j);
        *columns++ = static_cast<Index>(i);
      }
    }
  }
  return true;
}

bool Program::eval_h(Index, const double* y, bool, double objective_weight, Index,
                     const double* multipliers, bool, Index, Index* rows, Index* columns,
                     double* entries) {
  if (entries != nullptr) {
    Vector weights{objective_weight};
    weights.insert(weights.end(), multipliers, multipliers + problem_.constraint_count());
    if (!visit(y, Want::hessian, weights)) return false;
  }
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    for (std::size_t k = 0; k <= i; ++k) {
      if (entries != nullptr) {
        *entries++ = current_.hessian(i, k) * unit_[i] * unit_[k];
      } else {
        *rows++ = static_cast<Index>(i);
        *columns++ = static_cast<Index>(k);
      }
    }
  }
  return true;
}

bool Program::intermediate_callback(Ipopt::AlgorithmMode mode, Index, double, double,
                                    double dual_error, double barrier, double, double, double,
                                    double step, Index, const Ipopt::IpoptData*,
                                    Ipopt::IpoptCalculatedQuantities*) {
  ++idle_iterations_;
  const auto report = [&] {
    stage_.report(current_, {{"violation", current_.violation},
                             {"dual_error", dual_error},
                             {"barrier", barrier},
                             {"step", step},
                             {"restoring", mode == Ipopt::RestorationPhaseMode}});
  };
  return call_host(report) && !is_idle();
}

void Program::finalize_solution(Ipopt::SolverReturn, Index, const double* y, const double* at_lower,
                                const double* at_upper, Index, const double*, const double*, double,
                                const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) {
  if (y == nullptr || at_lower == nullptr || at_upper == nullptr) return;
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    // Of a bound's distance and its multiplier, one vanishes at the solution.
    const auto holds = [&](double bound, double multiplier) {
      return std::abs(y[i] - bound / unit_[i]) < std::min(multiplier, 1e-6);
    };
    const double lower = problem_.lower()[i];
    const double upper = problem_.upper()[i];
    solution_.push_back(holds(lower, at_lower[i])   ? lower
                        : holds(upper, at_upper[i]) ? upper
                                                    : unit_[i] * y[i]);
  }
}

}  // namespace ravine::adapters

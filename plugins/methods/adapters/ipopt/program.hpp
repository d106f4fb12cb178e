// A problem as Ipopt sees it.
#pragma once

#include <IpTNLP.hpp>
#include <mutex>
#include <ravine/plugin.hpp>

#include "numerics/libraries/relay.hpp"

namespace ravine::adapters {

inline constexpr Want slopes = Want::gradient | Want::packed_constraint_jacobian;

/// All that Ipopt's callbacks read, copied, because Ipopt may outlive the stage (see Relay).
///
/// Ipopt works in y = x / unit. Each unit is a power of two, so that bounds map without rounding.
struct Statement {
  /// `first` has its slopes.
  Statement(const Stage& stage, Point first, bool exact_hessian);

  Point start;
  Vector units;
  Vector lower;
  Vector upper;
  Vector row_lower;
  Vector row_upper;
  Pattern jacobian;
  Pattern hessian;  ///< None for a limited memory.
  bool observed;
};

class Program : public Ipopt::TNLP {
 public:
  using Index = Ipopt::Index;

  /// `library` is held while Ipopt's code runs. It is let go during each call of the host.
  Program(const Stage& stage, const Statement& statement, Relay& relay,
          std::unique_lock<std::mutex>& library);

  bool get_nlp_info(Index& n, Index& m, Index& jacobian_entries, Index& hessian_entries,
                    IndexStyleEnum& style) override;
  bool get_bounds_info(Index, double* lower, double* upper, Index, double* constraint_lower,
                       double* constraint_upper) override;
  bool get_starting_point(Index, bool, double* y, bool, double*, double*, Index, bool,
                          double*) override;
  bool eval_f(Index, const double* y, bool, double& objective) override;
  bool eval_grad_f(Index, const double* y, bool, double* gradient) override;
  bool eval_g(Index, const double* y, bool, Index, double* constraints) override;
  bool eval_jac_g(Index, const double* y, bool, Index, Index, Index* rows, Index* columns,
                  double* entries) override;
  bool eval_h(Index, const double* y, bool, double objective_weight, Index,
              const double* multipliers, bool, Index, Index* rows, Index* columns,
              double* entries) override;
  bool intermediate_callback(Ipopt::AlgorithmMode mode, Index, double, double, double dual_error,
                             double barrier, double, double, double, double step, Index,
                             const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override;
  void finalize_solution(Ipopt::SolverReturn, Index, const double* y, const double* at_lower,
                         const double* at_upper, Index, const double*, const double*, double,
                         const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override;

  /// Ipopt's last point, which lies inside the bounds, moved onto those that hold it back.
  const Vector& solution() const { return solution_; }

 private:
  /// Ipopt can wander for ever on difference gradients, or where there is no minimum.
  static constexpr int patience = 200;

  bool call_host(const std::function<void()>& action);
  bool visit(const double* y, Want want, std::span<const double> weights = {});
  void note_progress();

  const Stage& stage_;  ///< Only for use within `call_host`.
  const Statement& statement_;
  const Vector& units_;
  Relay& relay_;
  std::unique_lock<std::mutex>& library_;
  bool stopped_ = false;
  Point current_;
  bool has_slopes_ = true;
  Point best_;  ///< Its standing alone.
  int idle_iterations_ = 0;
  Vector solution_;
};

}  // namespace ravine::adapters

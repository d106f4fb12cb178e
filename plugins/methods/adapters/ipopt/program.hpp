// A problem as Ipopt sees it.
#pragma once

#include <IpTNLP.hpp>
#include <exception>
#include <mutex>
#include <ravine/plugin.hpp>

namespace ravine::adapters {

/// Ipopt works in y = x / unit. Each unit is a power of two, so that bounds map without rounding.
class Program : public Ipopt::TNLP {
 public:
  using Index = Ipopt::Index;

  /// `library` is held while Ipopt's code runs. It is let go during each call of the host.
  Program(Stage& stage, const Point& start, bool exact_hessian,
          std::unique_lock<std::mutex>& library);

  /// Throws what the host threw, which must not pass through Ipopt's handlers.
  void rethrow() const;
  bool is_idle() const { return idle_iterations_ >= patience; }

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

  template <class Action>
  bool call_host(Action action);
  bool visit(const double* y, Want want, std::span<const double> weights = {});

  Stage& stage_;
  const Problem& problem_;
  std::unique_lock<std::mutex>& library_;
  bool exact_hessian_;
  Vector unit_;
  Point current_;
  bool has_gradient_ = true;
  Point best_;
  int idle_iterations_ = 0;
  Vector solution_;
  std::exception_ptr thrown_;
};

}  // namespace ravine::adapters

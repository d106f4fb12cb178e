// One call of NLopt, and the problem as NLopt sees it during that call.
#pragma once

#include <deque>
#include <memory>

#include "algorithms.hpp"
#include "numerics/libraries/relay.hpp"

namespace ravine::adapters {

/// NLopt works in y = (x - start) / unit, where a variable's unit is its first step, and on an
/// objective and constraints that are divided by their size at the start.
class Search {
 public:
  /// `start` has its derivatives if the algorithm needs them. `step` is a share of each variable's
  /// magnitude.
  Search(Stage& stage, const Algorithm& algorithm, Point start, double step);

  Ending run();
  const Point& best() const { return best_; }
  bool met_failed_points() const { return met_failed_points_; }

  /// Whether it stopped because its best point is too far from the start for its units.
  bool has_outgrown_units() const { return outgrown_; }

  static Want want(const Algorithm& algorithm);

 private:
  using Optimizer = std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)>;

  /// What NLopt's callbacks use. It may outlive the search, which they reach only through `relay`.
  struct Session {
    /// The inequalities or the equalities, which NLopt takes apart.
    struct Group {
      Session* session;
      std::vector<std::size_t> rows;
    };

    explicit Session(Search* owner) : search(owner) {}
    /// Runs `action` on the search, and stops NLopt if the search is over.
    void call(const std::function<void()>& action) const noexcept;

    Search* search;
    Relay* relay = nullptr;
    Optimizer optimizer{nullptr, nlopt_destroy};
    Group inequalities{this, {}};
    Group equalities{this, {}};
  };

  static double objective(unsigned n, const double* y, double* gradient, void* session) noexcept;
  static void constraints(unsigned m, double* values, unsigned n, const double* y, double* jacobian,
                          void* group) noexcept;
  double objective_at(const double* y, double* gradient);
  void constraints_at(const double* y, const std::vector<std::size_t>& rows, double* values,
                      double* jacobian);

  void choose_units(double step);
  Optimizer make_optimizer(nlopt_algorithm id) const;
  void describe_problem();
  Vector to_x(const double* y) const;
  Vector to_y(std::span<const double> x) const;
  void visit(const double* y, bool derivatives);
  void evaluate(Vector x, bool derivatives);
  void record_progress();
  void stand_in_for_failure();
  bool has_slopes() const { return has_derivatives_ && !current_.failed; }
  void reseed();
  Ending ending(nlopt_result result) const;

  Stage& stage_;
  const Problem& problem_;
  const Algorithm& algorithm_;
  const Point start_;
  Vector unit_;
  Vector least_step_;  ///< In y.
  double objective_unit_ = 1;
  Vector constraint_units_;
  std::shared_ptr<Session> session_ = std::make_shared<Session>(this);

  Point current_;  ///< The point last visited. If it failed, its values are stand-ins.
  bool has_derivatives_;
  Point best_;
  Point most_violated_;
  std::deque<double> recent_objectives_;
  std::size_t patience_;
  std::size_t idle_ = 0;  ///< Points since the last progress.
  std::size_t repeats_ = 0;
  bool met_failed_points_ = false;
  bool outgrown_ = false;
  bool stopped_ = false;
};

}  // namespace ravine::adapters

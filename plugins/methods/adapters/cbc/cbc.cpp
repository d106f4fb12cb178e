// Linear programs, with or without integers, by Clp and Cbc.
//
//   linear_program   takes the coefficients from one evaluation, and scales them
//   solver           calls the libraries
#include <exception>
#include <ravine/plugin.hpp>
#include <ravine/proof.hpp>

#include "numerics/integers/master_request.hpp"
#include "numerics/integers/tangents.hpp"
#include "solver.hpp"

namespace ravine::cbc {
namespace {

/// Where coefficients differ by more than this, the simplex method's tolerances can hide a point.
constexpr double widest_trusted_spread = 1e9;

void require_linear(const Problem& problem) {
  if (is_linear(problem) && problem.has_exact_gradients()) return;
  std::string what = "the objective";
  for (std::size_t j = problem.constraint_count(); j-- > 0;) {
    if (problem.structure().objective_form == Form::linear &&
        problem.structure().constraint_form(j) != Form::linear)
      what = "the constraint `" + std::string(problem.raw()->constraint_names[j]) + '`';
  }
  throw BadInput(nullptr,
                 is_linear(problem)
                     ? "it needs the model's own derivatives; use `branch-and-bound`"
                     : what + " is not known to be linear; use `auto` or `branch-and-bound`");
}

/// Near 0, where the constant terms come out with the least rounding.
Point linearise(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point point = problem.evaluate(problem.clamp(Vector(problem.size())), want_tangents);
  return point.failed ? stage.start(want_tangents) : point;
}

class Adapter {
 public:
  explicit Adapter(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        program_(problem_, linearise(stage)),
        request_(problem_.extension<MasterRequest>(MasterRequest::name, MasterRequest::revision)) {}

  Ending run() {
    Limits limits{.nodes = static_cast<std::int64_t>(stage_.option("nodes").count())};
    if (request_ != nullptr)
      limits = {program_.value_of(request_->cutoff), request_->most_nodes, true};
    const Search found = search_within(limits);
    if (found.end == Search::End::unbounded) return follow_ray(limits);

    stage_.publish("nodes", found.nodes);
    take(found);
    const bool is_complete = found.end == Search::End::complete;
    if (request_ != nullptr) {
      *request_->reply = {is_trusted() ? program_.objective_of(found.bound) : -infinity,
                          is_complete, std::ssize(found.solutions), found.nodes, found.pivots};
    }
    if (found.end == Search::End::abandoned) return stalled("Cbc met numerical difficulties");
    if (!is_complete) return stalled("it reached its limit of nodes");
    if (!is_trusted()) return stalled("the coefficients differ too much in size for a proof");
    if (found.solutions.empty()) return {Status::infeasible, "the linear program has no solution"};
    const bool is_borne_out = best_.feasible && best_.objective <= bound_ + gap();
    return is_borne_out ? converged("the linear program is solved")
                        : stalled("the model does not bear out the linear program's solution");
  }

 private:
  const char* grounds() const {
    return program_.has_integers() ? "by branch and cut on a linear model"
                                   : "by the simplex method";
  }
  bool is_trusted() const { return program_.spread <= widest_trusted_spread; }

  /// Solutions are evaluated as they appear, so that a run that is stopped has them.
  Search search_within(const Limits& limits) {
    std::exception_ptr thrown;
    const auto on_progress = [&](const Search& so_far) noexcept {
      try {
        if (request_ == nullptr && !limits.ignores_costs && !problem_.must_stop()) take(so_far);
      } catch (...) {
        thrown = std::current_exception();
      }
    };
    Search found =
        search(program_, limits, {[&] { return thrown || problem_.must_stop(); }, on_progress});
    if (thrown) std::rethrow_exception(thrown);
    problem_.poll();
    return found;
  }

  /// With a ray in the relaxation, the program is unbounded if it has any solution at all.
  Ending follow_ray(Limits limits) {
    if (request_ != nullptr) return stalled("the relaxation is unbounded");
    limits.ignores_costs = true;
    Search found = search_within(limits);
    const bool has_none = found.end == Search::End::complete && found.solutions.empty();
    found.bound = has_none ? infinity : -infinity;
    take(found);
    if (has_none) return {Status::infeasible, "the linear program has no solution"};
    if (!best_.feasible || !is_trusted()) return stalled("the relaxation is unbounded");
    return {Status::unbounded, "the linear program improves without limit"};
  }

  void take(const Search& found) {
    std::vector<Candidate> candidates;
    for (const Vector& solution : found.solutions) {
      Vector x(problem_.size());
      for (std::size_t i = 0; i < x.size(); ++i) x[i] = solution[i] * program_.columns[i].unit;
      Point point = problem_.evaluate(problem_.clamp(std::move(x)));
      candidates.push_back(candidate(point));
      if (better(point, best_)) best_ = std::move(point);
    }
    if (!candidates.empty()) stage_.keep(candidates);
    const double bound = is_trusted() ? program_.objective_of(found.bound) : -infinity;
    if (candidates.empty() && bound <= bound_) return;
    bound_ = std::max(bound_, bound);
    if (bound_ > -infinity) claim_bound(stage_, bound_, gap(), grounds());
    const double sign = problem_.is(RAVINE_MAXIMIZE) ? -1 : 1;
    stage_.report(best_, {{"bound", sign * bound_}, {"nodes", found.nodes}});
  }

  /// What the libraries' tolerances, and the rounding of the objective, leave open.
  double gap() const {
    double terms = 0;
    for (std::size_t i = 0; i < best_.x.size(); ++i)
      terms += std::abs(program_.columns[i].cost * best_.x[i] / program_.columns[i].unit);
    constexpr double share_of_terms = 1e-9;
    return program_.cost_unit * (least_improvement + share_of_terms * terms) +
           4 * epsilon * std::abs(program_.constant);
  }

  Stage& stage_;
  const Problem& problem_;
  LinearProgram program_;
  const MasterRequest* request_;
  Point best_;
  double bound_ = -infinity;
};

Ending solve_linear_program(Stage& stage) {
  require_linear(stage.problem());
  return Adapter(stage).run();
}

}  // namespace
}  // namespace ravine::cbc

RAVINE_STAGE("cbc", ravine::cbc::solve_linear_program)

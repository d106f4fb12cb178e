#include "search.hpp"

#include <algorithm>
#include <cmath>
#include <new>

#include "numerics/linalg/algebra.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::adapters {
namespace {

/// A variable that has grown by this factor needs a new unit. COBYLA never lengthens its steps.
constexpr double most_growth = 100;

/// Several algorithms square the values, and loop for ever once that overflows.
double tame(double value) { return std::clamp(value, -1e60, 1e60); }

/// A power of two near `size`, so that dividing by it rounds nothing.
double round_unit(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size)) : 1;
}

double largest_change(View gradient, View steps) {
  double largest = 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    largest = std::max(largest, std::abs(gradient[i] * steps[i]));
  }
  return largest;
}

}  // namespace

Want Search::want(const Algorithm& algorithm) {
  return algorithm.is(Algorithm::gradients) ? Want::gradient | Want::constraint_jacobian
                                            : Want::values;
}

Search::Search(Stage& stage, const Algorithm& algorithm, Point start, double step)
    : stage_(stage),
      problem_(stage.problem()),
      algorithm_(algorithm),
      start_(std::move(start)),
      current_(start_),
      has_derivatives_(!start_.gradient.empty()),
      best_(start_),
      most_violated_(start_),
      recent_objectives_{start_.objective},
      patience_(stage.option("patience").count_or(1000 + 500 * problem_.size())) {
  choose_units(step);
  describe_problem();
}

void Search::choose_units(double step) {
  const double tolerance = stage_.option("tolerance").number();
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    const double range = problem_.upper()[i] - problem_.lower()[i];
    const double size = std::min(magnitude(problem_, start_.x, i), range);
    // BOBYQA needs room for a step to each side.
    unit_.push_back(algorithm_.is(Algorithm::global) ? range / 4
                                                     : std::min(step * size, range / 4));
    least_step_.push_back(std::min(tolerance * size / unit_[i], 0.1));
  }
  constraint_units_.assign(problem_.constraint_count(), 1);
  if (!algorithm_.is(Algorithm::gradients)) {
    objective_unit_ = round_unit(std::abs(start_.objective));
    return;
  }
  // A start that is nearly stationary says nothing of the slopes elsewhere.
  const auto unit_of = [&](double value, View gradient) {
    return round_unit(std::max(largest_change(gradient, unit_), 1e-4 * std::abs(value)));
  };
  objective_unit_ = unit_of(start_.objective, start_.gradient);
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    constraint_units_[j] = unit_of(start_.constraints[j], start_.constraint_jacobian.row(j));
  }
}

Search::Optimizer Search::make_optimizer(nlopt_algorithm id) const {
  Optimizer optimizer(nlopt_create(id, static_cast<unsigned>(problem_.size())), nlopt_destroy);
  if (!optimizer) throw std::bad_alloc();
  nlopt_set_initial_step1(optimizer.get(), 1);
  nlopt_set_xtol_abs(optimizer.get(), least_step_.data());
  // The default fills 10 MB with past steps, however few are taken.
  nlopt_set_vector_storage(optimizer.get(), 20);
  return optimizer;
}

void Search::describe_problem() {
  Session& session = *session_;
  session.optimizer = make_optimizer(algorithm_.id);
  nlopt_opt optimizer = session.optimizer.get();
  nlopt_set_min_objective(optimizer, objective, &session);
  nlopt_set_lower_bounds(optimizer, to_y(problem_.lower()).data());
  nlopt_set_upper_bounds(optimizer, to_y(problem_.upper()).data());
  nlopt_set_population(optimizer, static_cast<unsigned>(stage_.option("population").count_or(0)));
  if (algorithm_.is(Algorithm::nested)) {
    const bool gradients = algorithm_.is(Algorithm::gradients) || problem_.has_exact_gradients();
    nlopt_set_local_optimizer(optimizer,
                              make_optimizer(gradients ? NLOPT_LD_LBFGS : NLOPT_LN_BOBYQA).get());
  }

  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    (problem_.is_equality(j) ? session.equalities : session.inequalities).rows.push_back(j);
  }
  const auto add = [&](auto function, Session::Group& group) {
    if (group.rows.empty()) return;
    Vector tolerances;
    for (const std::size_t j : group.rows) {
      tolerances.push_back(0.01 * problem_.tolerance() / constraint_units_[j]);
    }
    function(optimizer, static_cast<unsigned>(group.rows.size()), constraints, &group,
             tolerances.data());
  };
  add(nlopt_add_inequality_mconstraint, session.inequalities);
  add(nlopt_add_equality_mconstraint, session.equalities);
}

Vector Search::to_y(View x) const {
  Vector y(x.size());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = (x[i] - start_.x[i]) / unit_[i];
  return y;
}

Vector Search::to_x(const double* y) const {
  Vector x = start_.x;
  for (std::size_t i = 0; i < x.size(); ++i) {
    // A bound in y must give that bound in x, whatever the rounding.
    const double lower = problem_.lower()[i];
    const double upper = problem_.upper()[i];
    x[i] = y[i] <= (lower - x[i]) / unit_[i]   ? lower
           : y[i] >= (upper - x[i]) / unit_[i] ? upper
                                               : std::clamp(x[i] + unit_[i] * y[i], lower, upper);
  }
  return x;
}

Ending Search::run() {
  // With dense matrices of this order, NLopt may compute for a second between two points.
  constexpr std::size_t most_in_line = 200;
  const bool is_dense = algorithm_.squares > 0 || algorithm_.rectangles > 0;
  const bool aside = is_dense && problem_.size() + problem_.constraint_count() > most_in_line;
  const std::uint64_t seed = algorithm_.is(Algorithm::random) ? stage_.random().bits() : 0;
  nlopt_result result = NLOPT_FAILURE;
  Relay::run(
      problem_, aside, [&result, seed, session = session_, n = problem_.size()](Relay& relay) {
        Vector y(n);
        double value = 0;
        session->relay = &relay;
        if (seed != 0) nlopt_srand(seed);
        const nlopt_result ended = nlopt_optimize(session->optimizer.get(), y.data(), &value);
        relay.call([&] { result = ended; });
      });
  return ending(result);
}

void Search::Session::call(const std::function<void()>& action) const noexcept {
  bool over = true;
  relay->call([&] {
    action();
    over = search->stopped_;
  });
  if (over) nlopt_force_stop(optimizer.get());
}

double Search::objective(unsigned n, const double* y, double* gradient, void* session) noexcept {
  const Session& self = *static_cast<Session*>(session);
  double value = 0;
  if (gradient != nullptr) std::fill_n(gradient, n, 0);
  self.call([&] { value = self.search->objective_at(y, gradient); });
  return value;
}

void Search::constraints(unsigned m, double* values, unsigned n, const double* y, double* jacobian,
                         void* group) noexcept {
  const Session::Group& self = *static_cast<Session::Group*>(group);
  std::fill_n(values, m, 0);
  if (jacobian != nullptr) std::fill_n(jacobian, std::size_t{m} * n, 0);
  self.session->call([&] { self.session->search->constraints_at(y, self.rows, values, jacobian); });
}

double Search::objective_at(const double* y, double* gradient) {
  visit(y, gradient != nullptr);
  for (std::size_t i = 0; gradient != nullptr && has_slopes() && i < unit_.size(); ++i) {
    gradient[i] = tame(current_.gradient[i] * unit_[i] / objective_unit_);
  }
  return tame(current_.objective / objective_unit_);
}

void Search::constraints_at(const double* y, const std::vector<std::size_t>& rows, double* values,
                            double* jacobian) {
  visit(y, jacobian != nullptr);
  const std::size_t n = unit_.size();
  const Matrix& slopes = (has_slopes() ? current_ : start_).constraint_jacobian;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const double unit = constraint_units_[rows[k]];
    values[k] = tame(current_.constraints[rows[k]] / unit);
    for (std::size_t i = 0; jacobian != nullptr && i < n; ++i) {
      jacobian[k * n + i] = tame(slopes(rows[k], i) * unit_[i] / unit);
    }
  }
}

/// Makes `current_` the point at y. Some algorithms go on asking after they are told to stop, and
/// get the last point's values until they do.
void Search::visit(const double* y, bool derivatives) {
  if (stopped_) return;
  stopped_ = !std::all_of(y, y + problem_.size(), [](double v) { return std::isfinite(v); });
  if (!stopped_) evaluate(to_x(y), derivatives);
  stopped_ = stopped_ || idle_ >= patience_ || outgrown_;
  reseed();
}

void Search::evaluate(Vector x, bool derivatives) {
  repeats_ = x == current_.x ? repeats_ + 1 : 0;
  // NLopt asks for a point's objective and for each kind of constraint in turn.
  if (repeats_ % 3 == 0) ++idle_;
  if (repeats_ > 0 && (current_.failed || !derivatives || has_derivatives_)) return;
  current_ = problem_.evaluate(
      std::move(x), derivatives ? Want::gradient | Want::constraint_jacobian : Want::values);
  has_derivatives_ = derivatives;
  if (current_.failed) return stand_in_for_failure();
  record_progress();
}

void Search::record_progress() {
  recent_objectives_.push_back(current_.objective);
  if (recent_objectives_.size() > 2 * problem_.size() + 1) recent_objectives_.pop_front();
  if (current_.violation > most_violated_.violation) most_violated_ = current_;
  if (!better(current_, best_)) return;
  const double gain = best_.objective - current_.objective;
  if (!best_.feasible || gain > 1e-12 * std::abs(best_.objective)) idle_ = 0;
  best_ = current_;
  outgrown_ = !algorithm_.is(Algorithm::global) &&
              relative_distance(problem_, start_.x, best_.x) > most_growth;
  stage_.report(best_, {{"violation", best_.violation}});
}

/// NLopt has no word for a failed point. It is told of a value a little worse than its recent
/// ones: enough to turn it back, yet no cliff that would wreck an interpolating model.
void Search::stand_in_for_failure() {
  met_failed_points_ = true;
  const double worst = *std::max_element(recent_objectives_.begin(), recent_objectives_.end());
  const double spread = std::abs(worst - best_.objective);
  current_.objective = worst + (spread > 0 ? spread : objective_unit_);
  current_.constraints = most_violated_.constraints;
}

/// NLopt keeps one random generator for each thread. Another search may draw from it during any
/// evaluation, so it is seeded afresh from this stage's stream whenever NLopt gets control.
void Search::reseed() {
  if (algorithm_.is(Algorithm::random)) nlopt_srand(stage_.random().bits());
}

Ending Search::ending(nlopt_result result) const {
  if (idle_ >= patience_) {
    const std::string why = "no progress in the last " + std::to_string(patience_) + " points";
    return algorithm_.is(Algorithm::global) ? converged(why) : stalled(why);
  }
  if (stopped_) return stalled("the algorithm broke down: its next point is not finite");
  if (result > 0) return converged("the steps fell below the tolerance");
  if (result == NLOPT_ROUNDOFF_LIMITED) return stalled("rounding errors prevent further progress");
  if (result == NLOPT_OUT_OF_MEMORY) throw Broken("NLopt ran out of memory");
  const char* message = nlopt_get_errmsg(session_->optimizer.get());
  return stalled(message != nullptr ? message : "the algorithm can find no better point");
}

}  // namespace ravine::adapters

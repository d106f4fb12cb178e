#include "dynamics/integration.hpp"

#ifdef RAVINE_SUNDIALS

#include <algorithm>
#include <limits>
#include <ravine/text.hpp>

#include "dynamics/error_weights.hpp"
#include "dynamics/held_rates.hpp"
#include "dynamics/stepper.hpp"

namespace ravine::formula {
namespace {

constexpr double unit_rounding = std::numeric_limits<double>::epsilon();
/// So that a smooth pulse is not stepped over while the states are at rest.
constexpr double fewest_steps = 100;
constexpr double most_steps = 1e6;
constexpr std::size_t most_solution_bytes = std::size_t{1} << 29U;
/// After each so many steps, their progress must promise an end within `most_steps`.
constexpr std::size_t steps_between_reviews = 20'000;
/// No quantity is this large in any unit, and its square is still finite.
constexpr double blown_up = 1e100;
/// So many changes of mode in a row, with no time to speak of between them, will never end.
constexpr std::size_t most_changes_at_once = 100;

/// Ends an integration, whose solution is kept as far as it came.
struct Breakdown {
  std::string reason;
};

Stepper::Sizes sizes_of(const Equations& equations, int order) {
  std::size_t bandwidth = 0;
  for (const auto& [row, column] : equations.jacobian_entries()) {
    if (column < equations.states())
      bandwidth = std::max(bandwidth, std::max(row, column) - std::min(row, column));
  }
  return {equations.states(), equations.blocks(order), bandwidth};
}

class Integration final : Stepper::Problem {
 public:
  Integration(const Equations& equations, const IntegrationTask& task, HeldRates& rates,
              ErrorWeights& weights)
      : equations_(equations),
        task_(task),
        rates_(rates),
        weights_(weights),
        n_(equations.states()),
        span_(task.end - equations.stated().from),
        term_sizes_(n_),
        decay_rates_(n_),
        stepper_(*this, sizes_of(equations, task.order)),
        solution_(rates.initial().size()) {}

  Solution run() && {
    try {
      begin();
      while (solution_.reach < task_.end) {
        step();
        if (rates_.stale_switch()) change_modes();
        review();
      }
    } catch (const Breakdown& breakdown) {
      solution_.failure = "the differential equations fail at " + equations_.stated().time_name +
                          " = " + show(solution_.reach) + ": " + breakdown.reason;
    }
    return std::move(solution_);
  }

 private:
  void begin() {
    const double from = equations_.stated().from;
    reviewed_at_ = recurred_at_ = from;
    rates_.move_to(from, rates_.initial());
    rates_.update_modes();
    weights_.observe(rates_.initial());
    begin_piece(from, rates_.initial());
  }

  void begin_piece(double time, Stepper::Unknowns unknowns) {
    solution_.reach = piece_start_ = time;
    solution_.begin_piece(time, unknowns);
    stepper_.restart(unknowns, task_.end - time);
  }

  /// Leaves `rates_` at the end of the step.
  void step() {
    step_start_ = stepper_.time();
    rates_failed_ = false;
    const bool stepped = stepper_.step(longest_step());
    const double elapsed = stepper_.time();
    const bool is_at_end = elapsed >= task_.end - piece_start_;
    if (!stepped || (!is_at_end && elapsed - step_start_ <= 4 * unit_rounding * elapsed)) {
      throw Breakdown{reason_for_stall()};
    }
    solution_.add_node(elapsed, stepper_.degree(), stepper_.unknowns());
    solution_.reach = is_at_end ? task_.end : piece_start_ + elapsed;
    weights_.observe(stepper_.unknowns());
    rates_.move_to(piece_start_ + elapsed, stepper_.unknowns());
  }

  /// A test such as sin(t) > 0 could change and change back within a step. It cannot if the step is
  /// short beside the time that the test has held.
  double longest_step() const {
    constexpr double first_share = 1e-6;
    const double longest = std::min(span_ / fewest_steps, equations_.stated().max_step);
    if (!may_recur_) return longest;
    return std::min(longest, std::max(first_share * span_, (solution_.reach - recurred_at_) / 2));
  }

  /// Bisects the last step for the first moment at which a mode is stale, and goes on from there.
  void change_modes() {
    const auto move_to = [&](double elapsed) {
      rates_.move_to(piece_start_ + elapsed, stepper_.interpolate(elapsed));
    };
    double fresh = step_start_;
    double stale = stepper_.time();
    for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
      const double middle = fresh + (stale - fresh) / 2;
      move_to(middle);
      (rates_.stale_switch() ? stale : fresh) = middle;
    }
    const double time = piece_start_ + stale;
    if (task_.end - time <= 4 * unit_rounding * std::abs(time)) return;

    const Stepper::Unknowns found =
        stale < stepper_.time() ? stepper_.interpolate(stale) : stepper_.unknowns();
    Vector unknowns(found.begin(), found.end());
    rates_.move_to(time, unknowns);
    const std::size_t cause = rates_.stale_switch().value();
    rates_.cross(cause, unknowns);
    if (equations_.switches()[cause].may_recur) recurred_at_ = time;
    begin_piece(time, unknowns);

    constexpr double no_time = 1e-12;
    changes_at_once_ = stale < no_time * span_ ? changes_at_once_ + 1 : 0;
    if (changes_at_once_ > most_changes_at_once) {
      throw Breakdown{
          "a rate switches back and forth without end; round the step off, as `tanh(v/0.001)` does "
          "for `sign(v)`"};
    }
  }

  void review() {
    constexpr std::size_t steps_between_polls = 32;
    if (++steps_ % steps_between_polls == 0) task_.poll();
    for (std::size_t i = 0; i < n_; ++i) {
      if (std::abs(stepper_.unknowns()[i]) > blown_up) throw Breakdown{blows_up(i)};
    }
    if (solution_.bytes() > most_solution_bytes)
      throw Breakdown{"the solution takes too much memory"};
    if (steps_ % steps_between_reviews != 0) return;
    const double progress = solution_.reach - std::exchange(reviewed_at_, solution_.reach);
    const double steps_to_come = steps_between_reviews * (task_.end - solution_.reach) / progress;
    if (!(static_cast<double>(steps_) + steps_to_come <= most_steps)) {
      throw Breakdown{"the states change so fast that the rest would take over a million steps"};
    }
  }

  std::string blows_up(std::size_t state) const {
    return '`' + equations_.stated().states[state].name + "` blows up";
  }

  std::string reason_for_stall() {
    if (rates_failed_) return rates_.rate_fault();
    // Near a pole, a state grows by its own size in a vanishing share of the time gone by.
    constexpr double explosive = 1e6;
    const Stepper::Unknowns y = stepper_.unknowns();
    Vector slopes(y.size());
    rates(stepper_.time(), y, slopes);
    for (std::size_t i = 0; i < n_; ++i) {
      if (y[i] != 0 && slopes[i] / y[i] * stepper_.time() > explosive) return blows_up(i);
    }
    return "the steps shrink to nothing, as they do where a rate is infinite";
  }

  bool rates(double elapsed, Stepper::Unknowns y, std::span<double> out) override {
    rates_.move_to(piece_start_ + elapsed, y);
    const bool finite = rates_.rates(out);
    rates_failed_ = rates_failed_ || !finite;
    return finite;
  }

  /// The Jacobian also shows how large the terms of each rate are, and so its rounding error. That
  /// acts for the length of a step, or until the state's own decay removes it.
  void jacobian(double elapsed, Stepper::Unknowns y, const Stepper::AddEntry& add) override {
    rates_.move_to(piece_start_ + elapsed, y);
    const Machine& slopes = rates_.jacobian();
    std::ranges::fill(term_sizes_, 0);
    std::size_t k = 0;
    for (const auto& [row, column] : equations_.jacobian_entries()) {
      const double found = slopes.result(k++);
      const double slope = std::isfinite(found) ? found : 0;  // Newton's method can do without it.
      term_sizes_[row] += std::abs(slope * (column < n_ ? y[column] : rates_.time()));
      if (column == row) decay_rates_[row] = std::abs(slope);
      if (column < n_) add(row, column, slope);
    }
    constexpr double margin = 10;
    const double h = stepper_.step_size();
    for (std::size_t i = 0; i < n_; ++i) {
      weights_.set_rounding(
          i, margin * unit_rounding * term_sizes_[i] * h / (1 + h * decay_rates_[i]));
    }
  }

  void weights(Stepper::Unknowns y, std::span<double> out) override { weights_.fill(y, out); }

  const Equations& equations_;
  const IntegrationTask& task_;
  HeldRates& rates_;
  ErrorWeights& weights_;
  std::size_t n_;
  double span_;
  bool may_recur_ = std::ranges::any_of(equations_.switches(), &Equations::Switch::may_recur);
  Vector term_sizes_;
  Vector decay_rates_;
  Stepper stepper_;
  Solution solution_;

  double piece_start_ = 0;
  double step_start_ = 0;  ///< In the piece.
  double recurred_at_ = 0;
  double reviewed_at_ = 0;
  std::size_t steps_ = 0;
  std::size_t changes_at_once_ = 0;
  bool rates_failed_ = false;  ///< In the last step.
};

}  // namespace

bool can_integrate() { return true; }

Solution integrate(const Equations& equations, const IntegrationTask& task) {
  HeldRates rates(equations, task.order, task.parameters);
  if (std::string fault = rates.initial_fault(); !fault.empty()) {
    Solution none(0);
    none.failure = std::move(fault);
    return none;
  }
  Vector sizes(task.scales.begin(), task.scales.end());
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    sizes[j] = std::max(sizes[j], std::abs(task.parameters[j]));
  }
  ErrorWeights weights(equations, task.order, sizes, rates.initial());
  constexpr int most_attempts = 4;
  for (int attempt = 1;; ++attempt) {
    Solution solution = Integration(equations, task, rates, weights).run();
    if (attempt == most_attempts || !weights.revise_guesses()) return solution;
  }
}

}  // namespace ravine::formula

#else

bool ravine::formula::can_integrate() { return false; }

ravine::formula::Solution ravine::formula::integrate(const Equations& /*equations*/,
                                                     const IntegrationTask& /*task*/) {
  return Solution(0);
}

#endif

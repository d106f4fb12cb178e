// Dimensional analysis with numbers: things that are added are about equally large, and the
// argument of a function such as exp is about 1. In the logarithms of the magnitudes each such
// claim is a linear equation, so they are solved together, as Curtis and Reid scale a matrix. Some
// terms are meant to be small, so the sum of the absolute misses is minimised, by reweighting.
#include "terms/magnitudes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace ravine::formula {
namespace {

/// The methods cope with guesses that are wrong by less than three powers of ten.
constexpr double harmful_error = 3 * std::numbers::ln10;
constexpr int reweightings = 4;
constexpr int most_gradient_steps = 60;
/// The balance is for problems whose set-up it does not noticeably prolong.
constexpr std::size_t most_operations = 50'000;

/// The logarithm of a magnitude, as a combination of two earlier ones.
struct Combination {
  Id result = no_id;
  Id a = 0;
  double times_a = 0;
  Id b = 0;
  double times_b = 0;

  double of(const Vector& logs) const { return times_a * logs[a] + times_b * logs[b]; }
  void spread(double share, Vector& logs) const {
    logs[a] += times_a * share;
    logs[b] += times_b * share;
  }
};

double squared_length(const Vector& v) {
  return std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
}

/// Marks the sums that add a constant to the objective. That moves no optimum, so it says nothing
/// about the variables.
std::vector<bool> find_offsets(const Graph& graph, Term objective) {
  std::vector<bool> is_outer(graph.size());
  std::vector<bool> is_offset(graph.size());
  if (objective.known()) return is_offset;
  is_outer[objective.id] = true;
  for (Id id = objective.id + 1; id-- > 0;) {
    const auto [op, a, b] = graph[id];
    if (is_outer[id] && op == Op::negate) is_outer[a] = true;
    if (!is_outer[id] || (op != Op::add && op != Op::subtract && op != Op::multiply)) continue;
    const bool has_constant = graph[a].op == Op::constant || graph[b].op == Op::constant;
    if (op != Op::multiply || has_constant) is_outer[a] = is_outer[b] = true;
    is_offset[id] = op != Op::multiply && has_constant;
  }
  return is_offset;
}

class Balance {
 public:
  Balance(const Graph& graph, std::span<const Term> roots, Term objective,
          std::span<const std::int32_t> is_guess, std::span<const double> magnitudes)
      : logs_(graph.size()), kinds_(graph.size(), Kind::none) {
    const std::vector<bool> is_offset = find_offsets(graph, objective);
    const std::vector<bool> needed = graph.needed_for(roots);
    for (Id id = 0; id < graph.size() && steps_.size() <= most_operations; ++id) {
      const Vertex& v = graph[id];
      if (!needed[id]) continue;
      if (v.op == Op::constant) {
        set_known(id, std::abs(v.constant()));
      } else if (is_offset[id]) {
        raise(id, graph[v.a].op == Op::constant ? v.b : v.a, 1);
      } else if (v.op != Op::input) {
        add_operation(graph, id);
      } else if (v.a < magnitudes.size()) {
        set_known(id, magnitudes[v.a]);
        if (v.a < is_guess.size() && is_guess[v.a] != 0) add_unknown(id);
      }
    }
  }

  const std::vector<Id>& unknowns() const { return unknowns_; }

  /// By how much the logarithm of each unknown's magnitude should change.
  Vector solve() const {
    Vector shifts(unknowns_.size());
    if (steps_.size() > most_operations) return shifts;
    Vector first_misses;
    for (const Combination& claim : claims_) first_misses.push_back(claim.of(logs_));
    const auto is_harmless = [](double miss) { return std::abs(miss) < harmful_error; };
    if (std::all_of(first_misses.begin(), first_misses.end(), is_harmless)) return shifts;

    Vector weights(claims_.size(), 1);
    for (int round = 0; round < reweightings; ++round) {
      Vector misses = change_of_misses(shifts);
      for (std::size_t k = 0; k < misses.size(); ++k) {
        misses[k] += first_misses[k];
        if (round > 0) weights[k] = 1 / std::max(std::abs(misses[k]), 1.0);
      }
      descend(weights, std::move(misses), shifts);
    }
    return shifts;
  }

 private:
  enum class Kind : std::uint8_t { none, known, unknown };

  void set_known(Id id, double magnitude) {
    if (!std::isnormal(magnitude)) return;
    kinds_[id] = Kind::known;
    logs_[id] = std::log(magnitude);
  }

  void add_unknown(Id id) {
    kinds_[id] = Kind::unknown;
    unknowns_.push_back(id);
  }

  void combine(const Combination& step) {
    if (kinds_[step.a] == Kind::none || kinds_[step.b] == Kind::none) return;
    kinds_[step.result] = std::max(kinds_[step.a], kinds_[step.b]);
    logs_[step.result] = step.of(logs_);
    if (kinds_[step.result] == Kind::unknown) steps_.push_back(step);
  }
  void raise(Id id, Id base, double power) { combine({id, base, power, base, 0}); }

  /// Claims that a combination of logarithms is zero.
  void claim(const Combination& zero) {
    const auto [least, most] = std::minmax(kinds_[zero.a], kinds_[zero.b]);
    if (least != Kind::none && most == Kind::unknown) claims_.push_back(zero);
  }
  void claim_equal(Id a, Id b) { claim({no_id, a, 1, b, -1}); }
  void claim_one(Id a) { claim({no_id, a, 1, a, 0}); }

  void add_sum(Id id, Id a, Id b) {
    claim_equal(a, b);
    if (kinds_[a] == Kind::none || kinds_[b] == Kind::none)
      return raise(id, kinds_[a] == Kind::none ? b : a, 1);
    if (kinds_[a] == Kind::known && kinds_[b] == Kind::known)
      return raise(id, logs_[a] > logs_[b] ? a : b, 1);
    combine({id, a, 0.5, b, 0.5});
  }

  void add_operation(const Graph& graph, Id id) {
    const auto [op, a, b] = graph[id];
    if (op == Op::add || op == Op::subtract || op == Op::min || op == Op::max)
      return add_sum(id, a, b);
    if (op == Op::multiply || op == Op::chain || op == Op::gate) return combine({id, a, 1, b, 1});
    if (op == Op::divide) return combine({id, a, 1, b, -1});
    if (op == Op::square) return raise(id, a, 2);
    if (op == Op::sqrt) return raise(id, a, 0.5);
    if (op == Op::power && graph[b].op == Op::constant) return raise(id, a, graph[b].constant());
    if (op == Op::negate || op == Op::abs || op == Op::floor || op == Op::ceil || op == Op::round)
      return raise(id, a, 1);

    // The other operations give pure numbers.
    set_known(id, 1);
    if (op == Op::atan2 || is_comparison(op)) claim_equal(a, b);
    if (op == Op::power) claim_one(b);
    if (is_unary(op) && op != Op::sign) claim_one(a);
  }

  Vector change_of_misses(const Vector& shifts) const {
    Vector logs(logs_.size());
    for (std::size_t i = 0; i < shifts.size(); ++i) logs[unknowns_[i]] = shifts[i];
    for (const Combination& step : steps_) logs[step.result] = step.of(logs);
    Vector changes;
    for (const Combination& claim : claims_) changes.push_back(claim.of(logs));
    return changes;
  }

  /// Minus the gradient of half the weighted sum of the squared misses.
  Vector downhill(const Vector& weights, const Vector& misses) const {
    Vector slopes(logs_.size());
    for (std::size_t k = 0; k < claims_.size(); ++k)
      claims_[k].spread(-weights[k] * misses[k], slopes);
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
      step->spread(slopes[step->result], slopes);
    Vector direction;
    for (const Id id : unknowns_) direction.push_back(slopes[id]);
    return direction;
  }

  /// Conjugate gradients, which leave alone whatever the claims do not determine.
  void descend(const Vector& weights, Vector misses, Vector& shifts) const {
    constexpr double level = 1e-6;  // A squared slope that moves no magnitude by 1%.
    Vector direction = downhill(weights, misses);
    double steepness = squared_length(direction);
    for (int step = 0; step < most_gradient_steps && steepness > level; ++step) {
      const Vector changes = change_of_misses(direction);
      double curvature = 0;
      for (std::size_t k = 0; k < changes.size(); ++k)
        curvature += weights[k] * changes[k] * changes[k];
      const double length = steepness / curvature;
      for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] += length * direction[i];
      for (std::size_t k = 0; k < misses.size(); ++k) misses[k] += length * changes[k];
      const Vector slope = downhill(weights, misses);
      const double memory = squared_length(slope) / steepness;
      for (std::size_t i = 0; i < slope.size(); ++i)
        direction[i] = slope[i] + memory * direction[i];
      steepness *= memory;
    }
  }

  Vector logs_;  ///< Of each vertex's magnitude, under the first guesses.
  std::vector<Kind> kinds_;
  std::vector<Id> unknowns_;
  std::vector<Combination> steps_;   ///< Those that depend on an unknown, in order.
  std::vector<Combination> claims_;  ///< Each should be zero.
};

}  // namespace

void balance_magnitudes(const Graph& graph, std::span<const Term> roots, Term objective,
                        std::span<const std::int32_t> is_guess, std::span<double> magnitudes) {
  const Balance balance(graph, roots, objective, is_guess, magnitudes);
  const Vector shifts = balance.solve();
  const auto is_harmful = [](double shift) { return std::abs(shift) >= harmful_error; };
  if (std::none_of(shifts.begin(), shifts.end(), is_harmful)) return;
  for (std::size_t i = 0; i < shifts.size(); ++i) {
    double& magnitude = magnitudes[graph[balance.unknowns()[i]].a];
    if (const double better = magnitude * std::exp(shifts[i]); std::isnormal(better))
      magnitude = better;
  }
}

}  // namespace ravine::formula

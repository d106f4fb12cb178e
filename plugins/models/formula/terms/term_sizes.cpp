// A row is *anchored* if some term of it remains when all the variables go to zero, as the constant
// of a·b >= 4e-7 does. Its terms then give its size anywhere. Those of a == b vanish at the origin,
// so there the row is measured as if each variable had its typical magnitude. That magnitude is
// lowered for a variable that matters to an anchored row although it is small: beside
// a·b == 1e-14, a difference of 1e-7 between a and b is no rounding.
#include "terms/term_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ravine::formula {
namespace {

/// What is known of a vertex at the point.
struct Measure {
  double value = 0;
  double terms = 0;
  double rounding = 0;
  bool is_anchored = false;
  bool is_unsized = false;  ///< It depends on a variable with no typical magnitude.
};

bool adds(Op op) { return op == Op::add || op == Op::subtract || op == Op::min || op == Op::max; }
bool multiplies(Op op) { return op == Op::multiply || op == Op::chain; }

/// How far an operation's result moves when one operand moves by `size`, to first order.
double response(Op op, double a, double b, bool of_second, double size) {
  constexpr double share = 1e-6;
  if (is_flat(op) || !(size > 0)) return 0;
  for (const double step : {share * size, -share * size}) {
    const double moved = is_unary(op) ? compute(op, a + step, a + step)
                         : of_second  ? compute(op, a, b + step)
                                      : compute(op, a + step, b);
    if (std::isfinite(moved)) return std::abs(moved - compute(op, a, b)) / share;
  }
  return 0;
}

double response(Op op, const Measure& a, const Measure& b, double Measure::*size) {
  const double of_first = response(op, a.value, b.value, false, a.*size);
  return is_unary(op) ? of_first : of_first + response(op, a.value, b.value, true, b.*size);
}

/// Multiplied out, a product of differences has terms far larger than any that are ever formed.
/// But (x - 1)² must keep some size at x = 1, so this share of them always counts.
double terms_of_product(const Measure& a, const Measure& b) {
  constexpr double least_share = 1.0 / 32;
  if (!a.is_anchored || !b.is_anchored) return a.terms * b.terms;
  return std::max(
      {std::abs(a.value) * b.terms, a.terms * std::abs(b.value), least_share * a.terms * b.terms});
}

double terms_of(Op op, const Measure& a, const Measure& b, double value) {
  if (op == Op::add || op == Op::subtract) return a.terms + b.terms;
  if (op == Op::min || op == Op::max) return value == a.value ? a.terms : b.terms;
  if (multiplies(op) || op == Op::square) return terms_of_product(a, b);
  if (op == Op::gate) return a.value != 0 ? b.terms : 0;
  if (op == Op::divide) return a.terms / std::abs(b.value);
  if (op == Op::negate || op == Op::abs) return a.terms;
  if (op == Op::sqrt) return std::sqrt(a.terms);
  if (op == Op::power && b.value > 0) return std::pow(a.terms, b.value);
  return std::max(std::abs(value), response(op, a, b, &Measure::terms));
}

double rounding_of(Op op, const Measure& a, const Measure& b, double value) {
  if (op == Op::add || op == Op::subtract) return a.rounding + b.rounding;
  if (op == Op::gate) return a.value != 0 ? b.rounding : 0;
  if (multiplies(op))
    return std::max(a.rounding * std::abs(b.value), std::abs(a.value) * b.rounding);
  if (op == Op::square) return 2 * a.rounding * std::abs(a.value);
  return std::max(std::abs(value), response(op, a, b, &Measure::rounding));
}

bool keeps_anchor(Op op, const Measure& a, const Measure& b) {
  if (a.is_anchored && b.is_anchored) return true;
  if (adds(op)) return a.is_anchored || b.is_anchored;
  if (multiplies(op)) return false;
  if (op == Op::divide) return a.is_anchored;
  if (op == Op::gate) return b.is_anchored;
  return compute(op, a.is_anchored ? a.value : 0, b.is_anchored ? b.value : 0) != 0;
}

class TermMeter {
 public:
  TermMeter(const Graph& graph, std::vector<Term> roots, std::size_t n,
            const ravine_term_request& request)
      : graph_(graph),
        roots_(std::move(roots)),
        n_(n),
        request_(request),
        needed_(graph.needed_for(roots_)),
        measures_(graph.size()) {}

  /// Measures every vertex as if no variable were smaller than its floor.
  void sweep(std::span<const double> floors) {
    for (std::size_t id = 0; id < graph_.size(); ++id) {
      if (needed_[id]) measures_[id] = measure(graph_[id], floors);
    }
  }

  Measure operator[](Term term) const {
    return term.known() ? of_number(term.value) : measures_[term.id];
  }

  /// For each variable, its typical magnitude, or less if a smaller change would upset an anchored
  /// root. The last sweep must have had no floors.
  Vector floors() const {
    Vector shares(graph_.size());  // The largest share that each vertex has of such a root's terms.
    for (const Term root : roots_) {
      if (!root.known() && measures_[root.id].is_anchored) shares[root.id] = 1;
    }
    Vector floors(request_.typical, request_.typical + n_);
    for (std::size_t id = graph_.size(); id-- > 0;) {
      const Vertex& v = graph_[id];
      if (!(shares[id] > 0 && measures_[id].terms > 0) || v.op == Op::constant) continue;
      if (v.op == Op::input) {
        floors[v.a] = std::min(floors[v.a], measures_[id].terms / shares[id]);
        continue;
      }
      shares[v.a] = std::max(shares[v.a], shares[id] * share_of_operand(id, false));
      if (!is_unary(v.op))
        shares[v.b] = std::max(shares[v.b], shares[id] * share_of_operand(id, true));
    }
    return floors;
  }

 private:
  static Measure of_number(double value) {
    return {value, std::abs(value), std::abs(value), value != 0};
  }

  Measure measure(const Vertex& v, std::span<const double> floors) const {
    if (v.op == Op::constant) return of_number(v.constant());
    if (v.op == Op::input) {
      const double x = request_.x[v.a];
      const double floor = floors.empty() ? 0 : floors[v.a];
      return {x, std::max(std::abs(x), floor), std::abs(x), false, request_.typical[v.a] == 0};
    }
    const Measure& a = measures_[v.a];
    const Measure& b = measures_[v.b];
    const double value = compute(v.op, a.value, b.value);
    return {value, terms_of(v.op, a, b, value), rounding_of(v.op, a, b, value),
            keeps_anchor(v.op, a, b), a.is_unsized || b.is_unsized};
  }

  double share_of_operand(std::size_t id, bool second) const {
    const Vertex& v = graph_[id];
    const double own = measures_[second ? v.b : v.a].terms;
    if (multiplies(v.op) || v.op == Op::square) return 1;
    const double effect =
        adds(v.op) ? own : response(v.op, measures_[v.a].value, measures_[v.b].value, second, own);
    return std::min(effect / measures_[id].terms, 1.0);
  }

  const Graph& graph_;
  std::vector<Term> roots_;
  std::size_t n_;
  const ravine_term_request& request_;
  std::vector<bool> needed_;
  std::vector<Measure> measures_;
};

/// A row such as `gap >= 0`, over another model's output, is its only term and shows no size. One
/// whose terms cancel to this share of themselves does.
constexpr double telling_cancellation = 0.25;

double known_terms(const Measure& row) {
  const bool is_mute =
      row.is_unsized && !row.is_anchored && std::abs(row.value) >= telling_cancellation * row.terms;
  return is_mute || !std::isfinite(row.terms) ? 0 : row.terms;
}

}  // namespace

void measure_terms(const Graph& graph, std::span<const Term> rows, Term objective, std::size_t n,
                   const ravine_term_request& request) {
  std::vector<Term> roots(rows.begin(), rows.end());
  roots.push_back(objective);
  TermMeter meter(graph, std::move(roots), n, request);
  const bool is_start = request.is_start != 0;
  meter.sweep(is_start ? std::span(request.typical, n) : std::span<const double>());
  bool are_anchored = true;
  for (std::size_t j = 0; j < rows.size(); ++j) {
    const Measure row = meter[rows[j]];
    request.terms[j] = known_terms(row);
    request.rounding[j] = std::isfinite(row.rounding) ? row.rounding : 0;
    are_anchored = are_anchored && row.is_anchored;
  }
  if (is_start || are_anchored) return;

  meter.sweep(meter.floors());
  for (std::size_t j = 0; j < rows.size(); ++j) {
    if (const Measure row = meter[rows[j]]; !row.is_anchored) request.terms[j] = known_terms(row);
  }
}

}  // namespace ravine::formula

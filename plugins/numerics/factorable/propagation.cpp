#include "numerics/factorable/propagation.hpp"

#include <utility>

namespace ravine {
namespace {

/// Bounds can creep towards a limit for ever.
constexpr int most_sweeps = 20;
/// Another sweep is made only if some range lost this share of its width.
constexpr double worthwhile_shrinkage = 0.02;

class Sweeps {
 public:
  Sweeps(const Problem& problem, const Factorable& form, Box& ranges)
      : problem_(problem), form_(form), ranges_(ranges) {}

  /// Whether any point is left.
  bool run() {
    for (int sweep = 0; sweep < most_sweeps && !is_empty_ && std::exchange(has_shrunk_, false);
         ++sweep) {
      problem_.poll();
      for (std::size_t f = form_.variable_count; f < ranges_.size() && !is_empty_; ++f)
        narrow(f, form_.factors[f].range(ranges_));
      for (std::size_t f = ranges_.size(); f-- > form_.variable_count && !is_empty_;)
        narrow_operands(form_.factors[f], ranges_[f]);
    }
    return !is_empty_;
  }

  void narrow(std::size_t f, Interval limit) {
    const Interval old = ranges_[f];
    Interval now = intersection(old, limit);
    if (now.lower == old.lower && now.upper == old.upper) return;
    if (f < form_.variable_count && !now.empty()) now = allowed_part(problem_, f, now);
    is_empty_ = is_empty_ || now.empty();
    has_shrunk_ = has_shrunk_ || now.width() < (1 - worthwhile_shrinkage) * old.width() ||
                  std::isinf(now.lower) != std::isinf(old.lower) ||
                  std::isinf(now.upper) != std::isinf(old.upper);
    ranges_[f] = now;
  }

 private:
  void narrow_operands(const Factor& factor, Interval result) {
    const std::vector<std::size_t>& operands = factor.operands;
    switch (factor.kind) {
      case Factor::Kind::sum:
        return narrow_terms(factor, result);
      case Factor::Kind::product:
        narrow_quotient(operands[0], result, ranges_[operands[1]]);
        return narrow_quotient(operands[1], result, ranges_[operands[0]]);
      case Factor::Kind::power:
        return narrow(operands[0], roots_within(ranges_[operands[0]], factor.constant, result));
      case Factor::Kind::exp:
        return narrow_exponent(operands[0], result);
      case Factor::Kind::log:
        return narrow(operands[0], exponential_of(result));
      case Factor::Kind::max:
        for (const std::size_t k : {0U, 1U}) {
          const bool is_larger = ranges_[operands[1 - k]].upper < result.lower;
          narrow(operands[k], {is_larger ? result.lower : -infinity, result.upper});
        }
        return;
      default:
        return;
    }
  }

  /// The exponential of a very negative number is rounded to 0.
  void narrow_exponent(std::size_t f, Interval result) {
    result.upper = std::max(result.upper, std::numeric_limits<double>::min());
    narrow(f, logarithm_of(result));
  }

  void narrow_quotient(std::size_t f, Interval product, Interval other) {
    if (!product.contains(0) || !other.contains(0)) narrow(f, product * power(other, -1));
  }

  /// The other terms are summed from both ends: subtracting a term from the total would cancel.
  void narrow_terms(const Factor& sum, Interval result) {
    const std::size_t count = sum.operands.size();
    const auto term = [&](std::size_t k) { return sum.weights[k] * ranges_[sum.operands[k]]; };
    later_.assign(count + 1, {0, 0});
    for (std::size_t k = count; k-- > 0;) later_[k] = later_[k + 1] + term(k);
    Interval left = padded(result) + -padded({sum.constant, sum.constant});
    for (std::size_t k = 0; k < count && !is_empty_; ++k) {
      narrow(sum.operands[k], (1 / sum.weights[k]) * (left + -later_[k + 1]));
      left = left + -term(k);
    }
  }

  const Problem& problem_;
  const Factorable& form_;
  Box& ranges_;
  Box later_;
  bool has_shrunk_ = true;
  bool is_empty_ = false;
};

}  // namespace

Interval allowed_part(const Problem& problem, std::size_t i, Interval range) {
  const ravine_problem& raw = *problem.raw();
  if (raw.variable_kinds[i] == RAVINE_REAL) return range;
  if (raw.variable_kinds[i] == RAVINE_INTEGER)
    return {std::ceil(range.lower) + 0.0, std::floor(range.upper) + 0.0};  // Never -0.
  const std::span<const double> values(raw.catalogues[i], raw.catalogue_sizes[i]);
  const auto first = std::lower_bound(values.begin(), values.end(), range.lower);
  const auto end = std::upper_bound(first, values.end(), range.upper);
  return first == end ? Interval{infinity, -infinity} : Interval{*first, end[-1]};
}

std::optional<Box> propagate(const Problem& problem, const Factorable& form, Box box,
                             std::span<const double> slack, double cutoff) {
  box.resize(form.factors.size());
  Sweeps sweeps(problem, form, box);
  sweeps.narrow(form.objective, {-infinity, cutoff});
  for (std::size_t j = 0; j < form.constraints.size(); ++j) {
    const double room = slack.empty() ? 0 : slack[j];
    sweeps.narrow(form.constraints[j], {problem.is_equality(j) ? -room : -infinity, room});
  }
  if (!sweeps.run()) return std::nullopt;
  return box;
}

Box implied_bounds(const Problem& problem) {
  const std::optional<Factorable> form = factorable_form(problem);
  std::optional<Box> ranges = form ? propagate(problem, *form, box_of(problem)) : std::nullopt;
  if (!ranges) return box_of(problem);
  ranges->resize(problem.size());
  return *ranges;
}

}  // namespace ravine

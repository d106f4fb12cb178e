#include "cover.hpp"

#include <numeric>
#include <set>

namespace ravine::branching {
namespace {

std::vector<std::size_t> variables_under(const Factorable& form, std::size_t top) {
  std::set<std::size_t> reached{top};
  for (std::vector<std::size_t> waiting{top}; !waiting.empty();) {
    const Factor& factor = form.factors[waiting.back()];
    waiting.pop_back();
    for (const std::size_t operand : factor.operands) {
      if (reached.insert(operand).second) waiting.push_back(operand);
    }
  }
  return {reached.begin(), reached.lower_bound(form.variable_count)};
}

}  // namespace

Covers::Covers(const Formulation& formulation) : formulation_(formulation) {
  const Factorable& form = formulation.form;
  // McCormick's planes are exact where an operand has only two values.
  const auto is_exact = [&](std::size_t f) {
    return f < form.variable_count && formulation.root[f].width() <= 1 &&
           formulation.problem.raw()->variable_kinds[f] == RAVINE_INTEGER;
  };
  for (const Factor& factor : form.factors) {
    if (factor.kind != Factor::Kind::product || std::ranges::any_of(factor.operands, is_exact))
      continue;
    products_.push_back(
        {variables_under(form, factor.operands[0]), variables_under(form, factor.operands[1])});
  }
}

/// Of each product that is not yet covered it takes one operand: more often the one whose
/// variables serve more products. That lean is drawn anew for each cover, and may be reversed.
Covers::Variables Covers::draw(Random& random) const {
  Vector uses(formulation_.root.size());
  for (const auto& product : products_) {
    for (const Variables& operand : product) {
      for (const std::size_t i : operand) uses[i] += 1 / static_cast<double>(operand.size());
    }
  }
  const double lean = random.uniform(-3, 6);
  std::vector<bool> is_in(uses.size());
  const auto is_covered = [&](const Variables& operand) {
    return std::ranges::all_of(operand, [&](std::size_t i) { return is_in[i]; });
  };
  const auto weight = [&](const Variables& operand) {
    double total = 0;
    for (const std::size_t i : operand) total += uses[i];
    return std::pow(total / static_cast<double>(operand.size()), lean);
  };

  std::vector<std::size_t> order(products_.size());
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  Variables cover;
  for (const std::size_t p : order) {
    const auto& [a, b] = products_[p];
    if (is_covered(a) || is_covered(b)) continue;
    for (const std::size_t i : random.uniform(0, weight(a) + weight(b)) < weight(a) ? a : b) {
      if (!is_in[i]) cover.push_back(i);
      is_in[i] = true;
    }
  }
  return cover;
}

Box Covers::fixed_at(const Vector& x, double left_open, Random& random) const {
  Box box = formulation_.root;
  Box ranges = box;
  for (const std::size_t i : draw(random)) {
    if (random.uniform() < left_open) continue;
    // A barrier leaves a variable a trace away from 0, and that would become a tiny coefficient.
    const bool is_trace = std::abs(x[i]) < 1e-6 * formulation_.problem.scale()[i];
    const double value =
        snap(*formulation_.problem.raw(), i, ranges[i].nearest(is_trace ? 0 : x[i]));
    const Interval before = std::exchange(box[i], {value, value});
    if (std::optional<Box> tighter = formulation_.tighten(box)) {
      ranges = std::move(*tighter);
    } else {
      box[i] = before;
    }
  }
  return box;
}

}  // namespace ravine::branching

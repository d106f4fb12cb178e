#include "fitting/linearity.hpp"

#include <algorithm>

namespace ravine::formula {

Linearity::Linearity(const Graph& graph, const std::vector<const Fit*>& fits, std::size_t n)
    : graph_(graph), n_(n) {
  for (const Fit* fit : fits) {
    if (!fit->weighted.known()) residuals_.push_back(fit->weighted);
    if (!fit->fitted.known()) fitted_.push_back(fit->fitted);
  }
  const std::vector<bool> needed = graph.needed_for(residuals_);
  for (Id id = 0; id < needed.size(); ++id) {
    if (needed[id]) vertices_.push_back(id);
  }
}

Linearity::Degree Linearity::degree_of(Op op, Degree a, Degree b) {
  if (a == Degree::constant && b == Degree::constant) return a;
  switch (op) {
    case Op::add:
    case Op::subtract:
      return a == b ? a : std::max({a, b, Degree::affine});
    case Op::multiply:
    case Op::chain:
      return a == Degree::constant ? b : b == Degree::constant ? a : Degree::nonlinear;
    case Op::divide:
      return b == Degree::constant ? a : Degree::nonlinear;
    case Op::gate:
      return a == Degree::constant ? b : Degree::nonlinear;
    case Op::negate:
      return a;
    default:
      return Degree::nonlinear;
  }
}

std::vector<Linearity::Degree> Linearity::degrees(const std::vector<bool>& parameters) const {
  std::vector<Degree> degree(graph_.size(), Degree::constant);
  for (const Id id : vertices_) {
    const Vertex& v = graph_[id];
    if (!is_leaf(v.op)) {
      degree[id] = degree_of(v.op, degree[v.a], degree[v.b]);
    } else if (v.op == Op::input && v.a < n_ && parameters[v.a]) {
      degree[id] = Degree::proportional;
    }
  }
  return degree;
}

bool Linearity::holds_for(const std::vector<bool>& parameters) const {
  const std::vector<Degree> degree = degrees(parameters);
  return std::none_of(residuals_.begin(), residuals_.end(),
                      [&](Term residual) { return degree[residual.id] == Degree::nonlinear; });
}

/// Of `a*(1 + b*x)`, either parameter is linear but not both. A set that the fitted values are
/// proportional to is best, as it leaves no parameter with the data's size to be searched for.
std::vector<bool> Linearity::choose() const {
  constexpr std::size_t most_orders = 24;
  std::vector<bool> best(n_);
  std::pair<std::ptrdiff_t, std::ptrdiff_t> best_merit;
  for (std::size_t first = 0; first < std::min(n_, most_orders); ++first) {
    if (best[first]) continue;
    std::vector<bool> set(n_);
    for (std::size_t k = 0; k < n_; ++k) {
      const std::size_t j = (first + k) % n_;
      set[j] = true;
      set[j] = holds_for(set);
      if (!set[first]) break;
    }
    const std::vector<Degree> degree = degrees(set);
    const auto is_proportional = [&](Term side) { return degree[side.id] == Degree::proportional; };
    const std::pair merit(std::count_if(fitted_.begin(), fitted_.end(), is_proportional),
                          std::count(set.begin(), set.end(), true));
    if (merit <= best_merit) continue;
    best = std::move(set);
    best_merit = merit;
  }
  return best;
}

/// They are those of the other operand, wherever something with `j` in it is multiplied or divided.
std::vector<std::uint8_t> Linearity::shape_of_term(std::size_t j,
                                                   const std::vector<bool>& linear) const {
  std::vector<bool> only(n_);
  only[j] = true;
  const std::vector<Degree> degree = degrees(only);
  std::vector<Term> factors;
  for (const Id id : vertices_) {
    const Vertex& v = graph_[id];
    if (is_leaf(v.op) || degree[id] == Degree::constant) continue;
    if (v.op == Op::add || v.op == Op::subtract || v.op == Op::negate) continue;
    factors.push_back(Term::at(degree[v.a] == Degree::constant ? v.a : v.b));
  }
  std::vector<std::uint8_t> shape(n_);
  for (const std::size_t input : inputs_of(graph_, factors)) {
    if (input < n_ && !linear[input]) shape[input] = 1;
  }
  return shape;
}

}  // namespace ravine::formula

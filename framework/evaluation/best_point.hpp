// The best point of the problem that the result is about, and how it came to be.
#pragma once

#include <ravine/result.hpp>
#include <ravine/shape.hpp>
#include <vector>

#include "evaluation/proof.hpp"
#include "evaluation/row_units.hpp"
#include "evaluation/scope.hpp"

namespace ravine::host {

/// For the few numbers of a small problem, a loop is quicker than Vector::assign.
[[gnu::always_inline]] inline void assign_few(Vector& to, const double* from, std::size_t count) {
  constexpr std::size_t few = 8;
  if (count > few || to.size() != count) return to.assign(from, from + count);
  for (std::size_t i = 0; i < count; ++i) to[i] = from[i];
}

struct BestPoint {
  Shape shape;
  Standing best;
  Vector x;
  Vector constraints;
  Vector outputs;
  std::vector<Improvement> history;
  RowUnits units;
  Proof proof;

  /// Turns a minimised objective into the user's, and back.
  double signed_value(double objective) const {
    return ((shape.flags & RAVINE_MAXIMIZE) != 0 ? -objective : objective) + 0.0;
  }

  /// Takes point `p` as the best.
  [[gnu::always_inline]] void enter(const Standing& standing, const ravine_batch& batch,
                                    std::size_t p) {
    const std::size_t n = shape.variables.size();
    const std::size_t m = shape.constraints.size();
    const std::size_t k = shape.outputs.size();
    best.become(standing);
    assign_few(x, batch.x + p * n, n);
    assign_few(constraints, batch.constraints + p * m, m);
    assign_few(outputs, batch.outputs + p * k, k);
  }

  /// Notes the best point in the history. A long history keeps one entry for each 0.5% of cost.
  void note(std::int64_t cost) {
    constexpr std::size_t kept_whole = 1000;
    const std::size_t size = history.size();
    const bool is_close =
        size > kept_whole && cost - history[size - 2].cost <= history[size - 2].cost / 200;
    if (is_close || (size > 0 && history.back().cost == cost)) history.pop_back();
    history.push_back({cost, signed_value(best.stated_objective)});
  }
};

}  // namespace ravine::host

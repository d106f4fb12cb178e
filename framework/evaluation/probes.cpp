#include "evaluation/probes.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

/// A large scale may only say where the search began, so it counts by its square root; but for no
/// less than this part of itself, or a variable in large units would get steps lost in rounding.
constexpr double least_part_of_scale = 1e-4;
/// The longest stencil reaches 2.5 steps, and must fit on one side of any point.
constexpr double steps_across_bounds = 8;
/// The numbers in one batch of probes: 32 MB.
constexpr std::size_t most_probed_numbers = 4'000'000;

}  // namespace

Probing::Probing(const ravine_problem& probed, Evaluate function)
    : problem(probed),
      layout(probed),
      evaluate(std::move(function)),
      relaxable_(detail::raw_structure_of(probed).relaxable) {}

bool Probing::moves(std::size_t i, const ravine_batch& base) const {
  return problem.variable_kinds[i] == RAVINE_REAL ||
         ((base.flags & RAVINE_RELAXED) != 0 && relaxable_ != nullptr && relaxable_[i] != 0);
}

double Probing::step(std::size_t i, double x, double power) const {
  const double scale = problem.scale[i];
  const double typical = std::clamp(std::sqrt(scale), least_part_of_scale * scale, scale);
  const double h =
      std::pow(std::max(problem.precision, epsilon), power) * std::max(std::abs(x), typical);
  const double narrow = (problem.upper[i] - problem.lower[i]) / steps_across_bounds;
  return std::max(std::min(h, narrow), std::nextafter(std::abs(x), infinity) - std::abs(x));
}

ravine_code Probing::send(const Probes& probes, const ravine_batch& base, ravine_batch like,
                          const Use& use) const {
  like.flags = base.flags & RAVINE_RELAXED;
  const std::size_t most = std::max<std::size_t>(1, most_probed_numbers / layout.width(like));
  OwnedBatch batch;
  for (std::size_t first = 0; first < probes.size(); first += most) {
    const std::size_t count = std::min(most, probes.size() - first);
    batch.reset(layout, count, like);
    for (std::size_t k = 0; k < count; ++k) {
      const std::span<double> x = batch.x(k);
      std::copy_n(base.x + probes.point(first + k) * layout.n, layout.n, x.begin());
      for (const Move& move : probes.moves(first + k)) x[move.i] += move.step;
    }
    if (const ravine_code code = evaluate(*batch); code != RAVINE_OK) return code;
    for (std::size_t k = 0; k < count; ++k) use(first + k, slice(*batch, layout, k, 1));
  }
  return RAVINE_OK;
}

const Colouring& Probing::colours(unsigned groups) {
  if (const auto known = colours_.find(groups); known != colours_.end()) return known->second;
  std::vector<ravine_pattern> patterns;
  for (std::size_t g = 0; g < group_count; ++g) {
    if ((groups >> g & 1U) == 0 || layout.rows[g] == 0) continue;
    patterns.push_back(layout.patterns[g]);
    if (layout.has_pattern(g)) continue;
    patterns.clear();  // A row that may have every variable keeps them all apart.
    break;
  }
  return colours_.try_emplace(groups, patterns, layout.n).first->second;
}

const Columns& Probing::columns(std::size_t matrix) {
  return columns_.try_emplace(matrix, layout.patterns[matrix], layout.n).first->second;
}

}  // namespace ravine::host

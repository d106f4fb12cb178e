#include "evaluation/hessian_differences.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

/// A second difference along one variable goes two steps; the rest is room for rounding.
constexpr double second_difference_reach = 2.5;

void add_moves(Probes& probes, Colouring::Group variables, const Vector& steps) {
  for (const std::size_t i : variables) {
    if (steps[i] != 0) probes.add({i, steps[i]});
  }
}

}  // namespace

ravine_batch HessianDifferences::lagrangian_parts() const {
  ravine_batch like{};
  ask_for(like, layout_.stored(0));
  ask_for(like, layout_.stored(1));
  return like;
}

Vector HessianDifferences::lagrangian_gradient(const ravine_batch& point,
                                               const double* weights) const {
  Vector sum(layout_.n);
  for (std::size_t i = 0; i < layout_.n; ++i) sum[i] = weights[0] * point.gradient[i];
  const std::span<const double> jacobian = layout_.entries(point, 1, 0);
  for (std::size_t row = 0; row < layout_.rows[1]; ++row) {
    layout_.for_row(
        1, row, [&](std::size_t i, std::size_t k) { sum[i] += weights[1 + row] * jacobian[k]; });
  }
  return sum;
}

/// 0 for a variable that is not moved.
Vector HessianDifferences::steps(const ravine_batch& base, double power, double reach) const {
  Vector h(layout_.n);
  for (std::size_t i = 0; i < layout_.n; ++i) {
    if (probing_.moves(i, base))
      h[i] = probing_.toward_room(i, base.x[i], probing_.step(i, base.x[i], power), reach);
  }
  return h;
}

/// Adds to the entries (i, j) and (j, i), unless the pattern says that they are zero.
void HessianDifferences::add(std::span<double> hessian, std::size_t i, std::size_t j,
                             double amount) const {
  if (!layout_.is_packed(hessian_matrix)) {
    hessian[i * layout_.n + j] += amount;
    if (i != j) hessian[j * layout_.n + i] += amount;
    return;
  }
  const ravine_pattern& pattern = layout_.patterns[hessian_matrix];
  const std::size_t* last = pattern.columns + pattern.row_starts[std::max(i, j) + 1];
  const std::size_t* found =
      std::lower_bound(pattern.columns + pattern.row_starts[std::max(i, j)], last, std::min(i, j));
  if (found != last && *found == std::min(i, j))
    hessian[static_cast<std::size_t>(found - pattern.columns)] += amount;
}

const HessianDifferences::Coupling& HessianDifferences::coupling() {
  if (coupling_) return *coupling_;
  const std::size_t n = layout_.n;
  std::vector<Pattern::Indices> rows(n);
  for (std::size_t i = 0; i < n; ++i) {
    layout_.for_row(hessian_matrix, i, [&](std::size_t j, std::size_t) {
      rows[i].push_back(j);
      if (i != j) rows[j].push_back(i);
    });
  }
  const Pattern neighbours = Pattern::of_rows(rows);

  // A row of length d costs at least d colours, and there are at most entries / d such rows, each
  // of which costs one colour as a hub. The two balance at the square root.
  const double longest = std::sqrt(static_cast<double>(neighbours.size()));
  std::vector<bool> is_hub(n);
  for (std::size_t i = 0; i < n; ++i) {
    is_hub[i] = static_cast<double>(rows[i].size()) > longest;
    if (is_hub[i]) rows[i].clear();
  }
  const Pattern apart = Pattern::of_rows(std::move(rows));
  return coupling_.emplace(Coupling{neighbours, std::move(is_hub), {{&apart.raw(), 1}, n}});
}

ravine_code HessianDifferences::from_gradients(const ravine_batch& base,
                                               std::span<double> hessian) {
  const Coupling* sparse = layout_.is_packed(hessian_matrix) ? &coupling() : nullptr;
  const auto is_hub = [&](std::size_t i) { return sparse != nullptr && sparse->is_hub[i]; };
  const Colouring& colours = sparse != nullptr ? sparse->colours : probing_.colours(0);
  const Vector h = steps(base, forward_power, 1);
  Probes probes;
  for (std::size_t c = 0; c < colours.size(); ++c) {
    probes.begin(0);
    for (const std::size_t i : colours[c]) {
      if (h[i] != 0 && !is_hub(i)) probes.add({i, h[i]});
    }
  }
  for (std::size_t i = 0; i < layout_.n; ++i) {
    probes.begin(0);
    if (h[i] != 0 && is_hub(i)) probes.add({i, h[i]});
  }

  const Vector before = lagrangian_gradient(base, base.weights);
  return probing_.send(
      probes, base, lagrangian_parts(), [&](std::size_t k, const ravine_batch& moved) {
        if (*moved.status != RAVINE_POINT_OK) return void(*base.status = RAVINE_POINT_FAILED);
        const Vector after = lagrangian_gradient(moved, base.weights);
        for (const Move& move : probes.moves(k)) {
          // An entry that both its row and its column show is the mean of the two.
          const auto take = [&](std::size_t j) {
            if (h[j] == 0 || (is_hub(j) && !is_hub(move.i))) return;
            const double shown = j == move.i || is_hub(j) != is_hub(move.i) ? 1 : 2;
            add(hessian, move.i, j, (after[j] - before[j]) / move.step / shown);
          };
          for (std::size_t j = 0; sparse == nullptr && j < layout_.n; ++j) take(j);
          if (sparse != nullptr) std::ranges::for_each(sparse->neighbours.row(move.i), take);
        }
      });
}

ravine_code HessianDifferences::from_values(const ravine_batch& base, std::span<double> hessian) {
  const Colouring& colours = probing_.colours(probing_.has_sparse_squares() ? 0b110U : 0b011U);
  const std::size_t coloured_probes = colours.size() * (colours.size() + 3) / 2;
  const std::size_t plain_probes = layout_.n + layout_.width(&ravine_batch::packed_hessian);
  return colours.size() < layout_.n && coloured_probes < plain_probes
             ? by_colours(base, colours, hessian)
             : by_variables(base, hessian);
}

/// H[i][j] = (rise along i and j - rise along i - rise along j) / (h[i] h[j])
ravine_code HessianDifferences::by_variables(const ravine_batch& base,
                                             std::span<double> hessian) const {
  const Vector h = steps(base, central_power, second_difference_reach);
  Probes probes;
  for (std::size_t i = 0; i < layout_.n; ++i) {
    probes.begin(0);
    add_moves(probes, {&i, 1}, h);
  }
  for (std::size_t i = 0; i < layout_.n; ++i) {
    layout_.for_row(hessian_matrix, i, [&](std::size_t j, std::size_t) {
      if (j > i || h[i] == 0 || h[j] == 0) return;
      probes.begin(0);
      add_moves(probes, std::array{i, j}, h);
    });
  }

  Vector single(layout_.n);
  return probing_.send(probes, base, {}, [&](std::size_t k, const ravine_batch& moved) {
    if (*moved.status != RAVINE_POINT_OK) *base.status = RAVINE_POINT_FAILED;
    double rise = base.weights[0] * (*moved.objective - *base.objective);
    for (std::size_t c = 0; c < layout_.rows[1]; ++c)
      rise += base.weights[1 + c] * (moved.constraints[c] - base.constraints[c]);
    const std::span<const Move> moves = probes.moves(k);
    const std::size_t i = moves.front().i;
    const std::size_t j = moves.back().i;
    if (moves.size() == 1) return void(single[i] = rise);
    add(hessian, i, j, (rise - single[i] - single[j]) / h[i] / h[j]);
  });
}

/// The same formula for each term of L by itself: the objective or each squared residual, and each
/// constraint. A term has at most one variable of each colour, so a probe along two colours shows
/// one entry of every term's Hessian.
ravine_code HessianDifferences::by_colours(const ravine_batch& base, const Colouring& colours,
                                           std::span<double> hessian) const {
  const Vector h = steps(base, central_power, second_difference_reach);
  const std::array<std::size_t, 2> groups{probing_.has_sparse_squares() ? 2U : 0U, 1};
  const auto rise = [&](std::size_t g, std::size_t row, const ravine_batch& moved) {
    const double before = (base.*value_fields[g])[row];
    const double after = (moved.*value_fields[g])[row];
    return base.weights[g == 1 ? 1 + row : 0] * (after - before) * (g == 2 ? after + before : 1);
  };
  // Calls `visit(group, i, entry)` for each term that has a moved variable i of this colour.
  const auto for_terms = [&](std::size_t colour, const auto& visit) {
    for (const std::size_t g : groups) {
      if (layout_.rows[g] == 0) continue;
      const Columns& columns = probing_.columns(g);
      for (const std::size_t i : colours[colour]) {
        for (const Columns::Entry& entry : h[i] != 0 ? columns[i] : columns[i].first(0))
          visit(g, i, entry);
      }
    }
  };
  const auto note = [&](const ravine_batch& moved) {
    if (*moved.status != RAVINE_POINT_OK) *base.status = RAVINE_POINT_FAILED;
  };

  std::array<Vector, group_count> single;  // Each term's rise along each of its variables.
  std::array<std::vector<std::size_t>, group_count> partner;  // Its entry of the second colour.
  for (const std::size_t g : groups) {
    if (layout_.rows[g] > 0) single[g].resize(layout_.patterns[g].row_starts[layout_.rows[g]]);
  }
  Probes singles;
  for (std::size_t a = 0; a < colours.size(); ++a) {
    singles.begin(0, a);
    add_moves(singles, colours[a], h);
  }
  ravine_code code =
      probing_.send(singles, base, {}, [&](std::size_t k, const ravine_batch& moved) {
        note(moved);
        for_terms(singles.tag(k), [&](std::size_t g, std::size_t, const Columns::Entry& entry) {
          single[g][entry.place] = rise(g, entry.row, moved);
        });
      });

  for (std::size_t a = 0; a < colours.size() && code == RAVINE_OK; ++a) {
    for (const std::size_t g : groups) partner[g].assign(layout_.rows[g], SIZE_MAX);
    for_terms(a, [&](std::size_t g, std::size_t, const Columns::Entry& entry) {
      partner[g][entry.row] = entry.place;
    });
    Probes pairs;
    for (std::size_t b = 0; b <= a; ++b) {
      pairs.begin(0, b);
      add_moves(pairs, colours[a], h);
      add_moves(pairs, colours[b], h);
    }
    code = probing_.send(pairs, base, {}, [&](std::size_t k, const ravine_batch& moved) {
      note(moved);
      for_terms(pairs.tag(k), [&](std::size_t g, std::size_t j, const Columns::Entry& entry) {
        const std::size_t other = partner[g][entry.row];
        if (other == SIZE_MAX) return;
        const std::size_t i = layout_.patterns[g].columns[other];
        const double excess = rise(g, entry.row, moved) - single[g][other] - single[g][entry.place];
        add(hessian, i, j, excess / h[i] / h[j]);
      });
    });
  }
  return code;
}

}  // namespace ravine::host

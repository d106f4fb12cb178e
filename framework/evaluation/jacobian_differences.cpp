#include "evaluation/jacobian_differences.hpp"

#include <algorithm>

namespace ravine::host {

JacobianDifferences::JacobianDifferences(Probing& probing, const ravine_batch& base,
                                         const ravine_batch& out)
    : probing_(probing),
      layout_(probing.layout),
      base_(base),
      out_(out),
      sums_squares_(probing.has_sparse_squares()) {
  for (std::size_t g = 0; g < group_count; ++g)
    columns_[g] = layout_.has_pattern(g) ? &probing.columns(g) : nullptr;
}

ravine_code JacobianDifferences::run() {
  for (std::size_t g = 0; g < group_count; ++g) {
    if (double* jacobian = out_.*layout_.stored(g))
      std::fill_n(jacobian, out_.count * layout_.width(layout_.stored(g)), 0);
  }
  for (std::vector<Task> tasks = first_tasks(); !tasks.empty();) {
    Probes probes;
    for (std::size_t t = 0; t < tasks.size(); ++t) add_probes(tasks[t], t, probes);
    const ravine_code code =
        probing_.send(probes, base_, {}, [&](std::size_t k, const ravine_batch& moved) {
          Task& task = tasks[probes.tag(k)];
          task.has_failed = task.has_failed || *moved.status != RAVINE_POINT_OK;
          if (task.has_failed) return;
          for (const Move& move : probes.moves(k)) add_change(move, task.point, moved);
        });
    if (code != RAVINE_OK) return code;

    std::vector<Task> next;
    for (const Task& task : tasks) {
      if (task.has_failed) retry(task, next);
    }
    tasks = std::move(next);
  }
  return RAVINE_OK;
}

std::vector<JacobianDifferences::Task> JacobianDifferences::first_tasks() const {
  unsigned groups = 0;
  for (std::size_t g = 0; g < group_count; ++g) {
    if (wants_matrix(out_, g)) groups |= 1U << (g == 0 && sums_squares_ ? 2 : g);
  }
  const Colouring& colours = probing_.colours(groups);
  std::vector<Task> tasks;
  for (std::size_t p = 0; p < out_.count; ++p) {
    for (std::size_t c = 0; out_.status[p] == RAVINE_POINT_OK && c < colours.size(); ++c)
      tasks.push_back({p, colours[c]});
  }
  return tasks;
}

void JacobianDifferences::add_probes(const Task& task, std::size_t tag, Probes& probes) const {
  const double* x = base_.x + task.point * layout_.n;
  probes.begin(task.point, tag);
  if (task.attempt != Attempt::stencil) {
    const std::size_t i = task.variables[0];
    const double side = task.attempt == Attempt::forwards ? 1 : -1;
    const double h = step_taken(x[i], side * probing_.step(i, x[i], forward_power));
    return probes.add({i, h, 1 / h});
  }
  std::vector<Move> seconds;
  for (const std::size_t i : task.variables) {
    if (!probing_.moves(i, base_)) continue;
    const auto [first, second] = stencil(i, x[i]);
    probes.add(first);
    if (second.step != 0) seconds.push_back(second);
  }
  probes.begin(task.point, tag);
  for (const Move& move : seconds) probes.add(move);
}

/// The second move has no step, unless the batch is precise and there is room for it.
std::array<Move, 2> JacobianDifferences::stencil(std::size_t i, double x) const {
  const bool is_precise = (out_.flags & RAVINE_PRECISE) != 0;
  const double h = probing_.step(i, x, is_precise ? central_power : forward_power);
  const bool is_central = probing_.is_inside(i, x + h) && probing_.is_inside(i, x - h);
  const double a = probing_.toward_room(i, x, h, is_precise && !is_central ? 2 : 1);
  const double b = step_taken(x, is_central ? -a : 2 * a);
  if (!is_precise || !probing_.is_inside(i, x + b) || a == b) return {{{i, a, 1 / a}, {i, 0}}};
  // The slope at 0 of the parabola through 0, a and b.
  return {{{i, a, b / (b - a) / a}, {i, b, a / (a - b) / b}}};
}

/// Calls `visit(row, place)` down a column of a stored Jacobian.
template <class Visit>
void JacobianDifferences::for_column(std::size_t group, std::size_t i, const Visit& visit) const {
  if (columns_[group] == nullptr) {
    for (std::size_t row = 0; row < layout_.rows[group]; ++row) visit(row, row * layout_.n + i);
    return;
  }
  for (const auto [row, place] : (*columns_[group])[i])
    visit(row, layout_.is_packed(group) ? place : i);
}

void JacobianDifferences::add_change(const Move& move, std::size_t point,
                                     const ravine_batch& moved) const {
  for (std::size_t g = 0; g < group_count; ++g) {
    if (!wants_matrix(out_, g)) continue;
    const std::span<double> jacobian = layout_.entries(out_, g, point);
    const bool is_of_squares = g == 0 && sums_squares_;
    const std::size_t source = is_of_squares ? 2 : g;
    const double* before = base_.*value_fields[source] + point * layout_.rows[source];
    const double* after = moved.*value_fields[source];
    for_column(source, move.i, [&](std::size_t row, std::size_t place) {
      const double slope = move.weight * (after[row] - before[row]);
      jacobian[is_of_squares ? move.i : place] += is_of_squares ? 2 * before[row] * slope : slope;
    });
  }
}

void JacobianDifferences::clear_column(std::size_t i, std::size_t point) const {
  if (out_.gradient != nullptr) out_.gradient[point * layout_.n + i] = 0;
  for (std::size_t g = 1; g < group_count; ++g) {
    const std::span<double> jacobian = layout_.entries(out_, g, point);
    if (!jacobian.empty())
      for_column(g, i, [&](std::size_t, std::size_t place) { jacobian[place] = 0; });
  }
}

void JacobianDifferences::retry(const Task& task, std::vector<Task>& next) const {
  for (const std::size_t i : task.variables) clear_column(i, task.point);
  if (const std::size_t half = task.variables.size() / 2; half > 0) {
    next.push_back({task.point, task.variables.first(half)});
    next.push_back({task.point, task.variables.subspan(half)});
  } else if (task.attempt == Attempt::forwards) {
    out_.status[task.point] = RAVINE_POINT_FAILED;
  } else {
    next.push_back({task.point, task.variables,
                    task.attempt == Attempt::stencil ? Attempt::backwards : Attempt::forwards});
  }
}

}  // namespace ravine::host

#include "engine/point_evaluator.hpp"

#include <algorithm>
#include <array>

#include "engine/derivatives.hpp"
#include "engine/diagnosis.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t fewest_points_for_lanes = 4;
constexpr std::size_t most_slots_for_lanes = 1U << 18U;

/// The two halves come from different sweeps, so they differ by rounding.
void symmetrise(std::span<double> matrix, std::size_t n) {
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) matrix[j * n + i] = matrix[i * n + j];
  }
}

/// The most entries that a pattern may have, for a matrix with room for this many. A small matrix
/// always gets one. A large one that is half full is better dense, and the search for its pattern,
/// which every run pays for, is given up within a fraction of a second.
std::size_t most_entries(std::size_t room, std::size_t graph_size) {
  constexpr std::size_t small = 10'000;
  constexpr std::size_t quickly_found = 4'000'000;
  constexpr std::size_t for_each_vertex = 8;
  return std::clamp(room / 2, small, quickly_found + for_each_vertex * graph_size);
}

}  // namespace

bool all_finite(std::span<const double> numbers) {
  return std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
}

PointEvaluator::PointEvaluator(const Graph& graph, Functions functions, const Shape& shape)
    : graph_(graph),
      functions_(std::move(functions)),
      n_(shape.variables.size()),
      names_{{}, shape.constraints, 0, shape.outputs, {}, shape.flags} {}

void PointEvaluator::declare_patterns(Structure& structure, bool with_hessian) {
  const auto pattern_of = [&](const Lazy<Jacobian>& store, const std::vector<Term>& rows) {
    if (rows.empty()) return Pattern();
    return jacobian(store, rows)
        .pattern(Jacobian::Part::whole, most_entries(rows.size() * n_, graph_.size()));
  };
  structure.constraint_jacobian = pattern_of(constraint_jacobian_, functions_.constraints);
  structure.residual_jacobian = pattern_of(residual_jacobian_, functions_.residuals);
  if (with_hessian) {
    structure.hessian = hessian().pattern(Jacobian::Part::lower_triangle,
                                          most_entries(n_ * (n_ + 1) / 2, graph_.size()));
  }
  patterns_ = structure;
}

void PointEvaluator::evaluate(const Batch& batch) const {
  const ravine_batch& raw = batch.raw();
  const bool with_gradient = raw.gradient != nullptr;
  const Routine& routine = (with_gradient ? values_and_gradient_ : values_).get([&] {
    return make_routine(with_gradient);
  });
  const std::array<Target, 5> targets{{{raw.objective, 1},
                                       {raw.constraints, functions_.constraints.size()},
                                       {raw.residuals, functions_.residuals.size()},
                                       {raw.outputs, functions_.outputs.size()},
                                       {raw.gradient, with_gradient ? n_ : 0}}};
  if (raw.count < fewest_points_for_lanes || routine.program.varying_slots > most_slots_for_lanes) {
    run_one_by_one(routine, raw, targets);
  } else {
    run_in_lanes(routine, raw, targets);
  }

  // The objective is finite only if the residuals and the criteria are.
  if (!all_finite({raw.objective, raw.count}) ||
      !all_finite({raw.constraints, raw.count * functions_.constraints.size()})) {
    mark_failures(batch);
  }
  if (raw.constraint_jacobian || raw.residual_jacobian || raw.output_jacobian || raw.hessian ||
      raw.packed_constraint_jacobian || raw.packed_residual_jacobian || raw.packed_hessian) {
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (raw.status[i] == RAVINE_POINT_OK) fill_matrices(batch[i]);
    }
  }
}

Routine PointEvaluator::make_routine(bool with_gradient) const {
  std::vector<Term> results{functions_.objective};
  const auto append = [&results](const std::vector<Term>& terms) {
    results.insert(results.end(), terms.begin(), terms.end());
  };
  append(functions_.constraints);
  append(functions_.residuals);
  append(functions_.outputs);
  if (!with_gradient) return {compile(graph_, results)};
  Graph graph = graph_;
  append(Differentiator(graph, n_).gradient(functions_.objective));
  return {compile(graph, results)};
}

/// The Jacobian of the gradient of the weighted sum, whose weights are the inputs after x.
Jacobian PointEvaluator::make_hessian() const {
  Graph graph = graph_;
  Term sum = graph.apply(Op::chain, graph.input(n_), functions_.objective);
  for (std::size_t j = 0; j < functions_.constraints.size(); ++j) {
    const Term weight = graph.input(n_ + 1 + j);
    sum = graph.add(sum, graph.apply(Op::chain, weight, functions_.constraints[j]));
  }
  const std::vector<Term> gradient = Differentiator(graph, n_).gradient(sum);
  return {std::move(graph), gradient, n_};
}

void PointEvaluator::run_one_by_one(const Routine& routine, const ravine_batch& batch,
                                    std::span<const Target> targets) const {
  const auto machine = routine.machine();
  for (std::size_t point = 0; point < batch.count; ++point) {
    machine->run(batch.x + point * n_);
    std::size_t result = 0;
    for (const auto& [numbers, width] : targets) {
      for (std::size_t j = 0; j < width; ++j) {
        numbers[point * width + j] = machine->result(result++);
      }
    }
  }
}

void PointEvaluator::run_in_lanes(const Routine& routine, const ravine_batch& batch,
                                  std::span<const Target> targets) const {
  const auto machine = routine.machine();
  machine->prepare_lanes(nullptr);
  for (std::size_t first = 0; first < batch.count; first += machine->width()) {
    const std::size_t count = std::min(machine->width(), batch.count - first);
    for (const Move& input : routine.program.varying.inputs) {
      const double* x = batch.x + first * n_ + input.from;
      double* lanes = machine->lanes(input.to);
      for (std::size_t k = 0; k < count; ++k) lanes[k] = x[k * n_];
    }
    machine->run_lanes(count);
    std::size_t result = 0;
    for (const auto& [numbers, width] : targets) {
      for (std::size_t j = 0; j < width; ++j) {
        const double* lanes = machine->result_lanes(result++);
        for (std::size_t k = 0; k < count; ++k) numbers[(first + k) * width + j] = lanes[k];
      }
    }
  }
}

/// Only the batch's first failure is explained, since that costs several evaluations.
void PointEvaluator::mark_failures(const Batch& batch) const {
  bool explain = batch.raw().why != nullptr;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Call call = batch[i];
    if (std::isfinite(call.objective) && all_finite(call.constraints)) continue;
    call.fail(std::exchange(explain, false) ? reason_for_failure(call).c_str() : nullptr);
  }
}

std::string PointEvaluator::reason_for_failure(const Call& call) const {
  const auto in = [&](const std::string& place, Term term) {
    return "in " + place + ", " + diagnose(graph_, term, call.x);
  };
  for (std::size_t k = 0; k < functions_.outputs.size(); ++k) {
    if (std::isfinite(call.outputs[k])) continue;
    return in("the criterion `" + names_.outputs[k] + '`', functions_.outputs[k]);
  }
  for (std::size_t j = 0; j < functions_.constraints.size(); ++j) {
    if (std::isfinite(call.constraints[j])) continue;
    return in("the constraint `" + names_.constraints[j].name + '`', functions_.constraints[j]);
  }
  for (std::size_t i = 0; i < functions_.residuals.size(); ++i) {
    if (std::isfinite(call.residuals[i])) continue;
    const char* kind = (names_.flags & RAVINE_EQUATIONS) != 0 ? "equation " : "residual ";
    return in(kind + std::to_string(i + 1), functions_.residuals[i]);
  }
  return in("the objective", functions_.objective);
}

const Jacobian& PointEvaluator::jacobian(const Lazy<Jacobian>& store,
                                         const std::vector<Term>& rows) const {
  return store.get([&] { return Jacobian(graph_, rows, n_); });
}

const Jacobian& PointEvaluator::hessian() const {
  return hessian_.get([this] { return make_hessian(); });
}

void PointEvaluator::fill_matrices(const Call& call) const {
  const auto fill = [&](const Lazy<Jacobian>& store, const std::vector<Term>& rows,
                        std::span<double> dense, const Pattern& pattern, std::span<double> packed) {
    if (rows.empty()) return;
    if (!dense.empty()) jacobian(store, rows).evaluate(call.x.data(), dense);
    if (!packed.empty()) jacobian(store, rows).evaluate(call.x.data(), pattern, packed);
  };
  fill(constraint_jacobian_, functions_.constraints, call.constraint_jacobian,
       patterns_.constraint_jacobian, call.packed_constraint_jacobian);
  fill(residual_jacobian_, functions_.residuals, call.residual_jacobian,
       patterns_.residual_jacobian, call.packed_residual_jacobian);
  fill(output_jacobian_, functions_.outputs, call.output_jacobian, {}, {});

  if (call.hessian.empty() && call.packed_hessian.empty()) return;
  const auto inputs = hessian_inputs_.borrow(n_ + call.weights.size());
  std::copy(call.weights.begin(), call.weights.end(),
            std::copy(call.x.begin(), call.x.end(), inputs->begin()));
  if (!call.packed_hessian.empty()) {
    hessian().evaluate(inputs->data(), patterns_.hessian, call.packed_hessian);
  }
  if (!call.hessian.empty()) {
    hessian().evaluate(inputs->data(), call.hessian);
    symmetrise(call.hessian, n_);
  }
}

}  // namespace ravine::formula

#include "engine/row_evaluator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/derivatives.hpp"
#include "engine/diagnosis.hpp"

namespace ravine::formula {
namespace {

/// Runs `program` on block after block of rows, and calls `use(first row, rows)` after each.
template <class Use>
void for_each_block(const Program& program, Machine& machine, std::span<const double> x,
                    const Fit& fit, Use use) {
  machine.prepare_lanes(x.data());
  for (std::size_t first = 0; first < fit.lines.size(); first += machine.width()) {
    const std::size_t count = std::min(machine.width(), fit.lines.size() - first);
    for (const Move& input : program.varying.inputs) {
      std::copy_n(&fit.columns[input.from - x.size()][first], count, machine.lanes(input.to));
    }
    machine.run_lanes(count);
    use(first, count);
  }
}

/// Σ term(k) for k in [first, last), in halves, so that rounding errors grow only as the logarithm.
template <class Function>
double pairwise_sum(std::size_t first, std::size_t last, Function term) {
  constexpr std::size_t short_run = 256;
  if (last - first > short_run) {
    const std::size_t middle = first + (last - first) / 2;
    return pairwise_sum(first, middle, term) + pairwise_sum(middle, last, term);
  }
  std::array<double, 4> sums{};  // Apart, so that no addition waits for the one before.
  for (; first + 4 <= last; first += 4) {
    sums = {sums[0] + term(first), sums[1] + term(first + 1), sums[2] + term(first + 2),
            sums[3] + term(first + 3)};
  }
  for (; first < last; ++first) sums[0] += term(first);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double sum_of(const double* numbers, std::size_t count) {
  return pairwise_sum(0, count, [numbers](std::size_t k) { return numbers[k]; });
}

}  // namespace

std::vector<std::size_t> inputs_of(const Graph& graph, std::span<const Term> terms) {
  const std::vector<bool> needed = graph.needed_for(terms);
  std::vector<std::size_t> inputs;
  for (std::size_t id = 0; id < needed.size(); ++id) {
    if (needed[id] && graph[id].op == Op::input) inputs.push_back(graph[id].a);
  }
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

Vector tabulate(const Graph& graph, Term term, const Vector& x, const Fit& fit) {
  const Program program = compile(graph, {&term, 1}, x.size());
  Machine machine(program);
  Vector values(fit.lines.size());
  for_each_block(program, machine, x, fit, [&](std::size_t first, std::size_t count) {
    std::copy_n(machine.result_lanes(0), count, &values[first]);
  });
  return values;
}

RowEvaluator::RowEvaluator(const Graph& graph, Fit fit, std::size_t n)
    : graph_(graph),
      fit_(std::move(fit)),
      n_(n),
      residual_{compile(graph, {&fit_.residual, 1}, n)} {}

bool RowEvaluator::has_hessian() const {
  constexpr std::size_t most_operations = 1'000'000;
  const Program& p = residual_.program;
  return n_ * (n_ + p.uniform.instructions.size() + p.varying.instructions.size()) <=
         most_operations;
}

void RowEvaluator::add_to(const Call& call) const {
  if (call.gradient.empty() && call.residual_jacobian.empty()) {
    fill_residuals(call);
  } else {
    linearize(call.x, call.residuals, call.residual_jacobian, call.gradient);
  }
  const auto r = call.residuals.subspan(fit_.first, fit_.lines.size());
  call.objective += pairwise_sum(0, r.size(), [r](std::size_t i) { return r[i] * r[i]; });
  if (!std::isfinite(call.objective)) {
    return call.fail(call.why != nullptr ? reason_for_failure(call).c_str() : nullptr);
  }
  if (!call.hessian.empty() && call.weights[0] != 0) add_hessian(call);
}

/// The results: r, then for each variable the slope of r and half that of r².
Routine RowEvaluator::make_first_derivatives() const {
  Graph graph = graph_;
  std::vector<Term> results{fit_.residual};
  for (const Term& slope : Differentiator(graph, n_).gradient(fit_.residual)) {
    results.push_back(slope);
    results.push_back(graph.apply(Op::chain, fit_.residual, slope));
  }
  return {compile(graph, results, n_)};
}

/// The results: the lower triangle of the Hessian of r².
Routine RowEvaluator::make_second_derivatives() const {
  Graph graph = graph_;
  const Term square = graph.square(fit_.residual);
  const std::vector<Term> gradient = Differentiator(graph, n_).gradient(square);
  Differentiator again(graph, n_);
  std::vector<Term> results;
  for (std::size_t i = 0; i < n_; ++i) {
    std::copy_n(again.gradient(gradient[i]).begin(), i + 1, std::back_inserter(results));
  }
  return {compile(graph, results, n_)};
}

void RowEvaluator::fill_residuals(const Call& call) const {
  const auto machine = residual_.machine();
  for_each_block(residual_.program, *machine, call.x, fit_, [&](auto first, auto count) {
    std::copy_n(machine->result_lanes(0), count, &call.residuals[fit_.first + first]);
  });
}

void RowEvaluator::linearize(std::span<const double> x, std::span<double> residuals,
                             std::span<double> jacobian, std::span<double> gradient) const {
  const Routine& routine = first_derivatives_.get([this] { return make_first_derivatives(); });
  const auto machine = routine.machine();
  for_each_block(routine.program, *machine, x, fit_, [&](auto first, auto count) {
    std::copy_n(machine->result_lanes(0), count, &residuals[fit_.first + first]);
    for (std::size_t j = 0; j < gradient.size(); ++j) {
      gradient[j] += 2 * sum_of(machine->result_lanes(2 + 2 * j), count);
    }
    if (jacobian.empty()) return;
    for (std::size_t j = 0; j < n_; ++j) {
      const double* slopes = machine->result_lanes(1 + 2 * j);
      double* column = &jacobian[(fit_.first + first) * n_ + j];
      for (std::size_t k = 0; k < count; ++k) column[k * n_] = slopes[k];
    }
  });
}

void RowEvaluator::add_hessian(const Call& call) const {
  const Routine& routine = second_derivatives_.get([this] { return make_second_derivatives(); });
  const auto machine = routine.machine();
  for_each_block(routine.program, *machine, call.x, fit_, [&](auto, auto count) {
    std::size_t result = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        double& entry = call.hessian[i * n_ + j];
        entry += call.weights[0] * sum_of(machine->result_lanes(result++), count);
        call.hessian[j * n_ + i] = entry;
      }
    }
  });
}

std::string RowEvaluator::reason_for_failure(const Call& call) const {
  for (std::size_t row = 0; row < fit_.lines.size(); ++row) {
    if (std::isfinite(call.residuals[fit_.first + row])) continue;
    Vector inputs(call.x.begin(), call.x.end());
    for (const Vector& column : fit_.columns) inputs.push_back(column.empty() ? 0 : column[row]);
    return "for line " + std::to_string(fit_.lines[row]) + " of " +
           (fit_.file.empty() ? "the data" : fit_.file) + ", " +
           diagnose(graph_, fit_.residual, inputs);
  }
  return "the sum of the squared residuals is infinite";
}

}  // namespace ravine::formula

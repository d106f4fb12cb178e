#include "dynamics/system.hpp"

#include <algorithm>
#include <map>

#include "dynamics/integration.hpp"

namespace ravine::formula {
namespace {

/// A state at a time, or one of its derivatives in the variables and the time.
class StateValue final : public Callee {
 public:
  StateValue(std::shared_ptr<const System> system, std::size_t state,
             std::vector<std::size_t> in_variables, int time_order)
      : system_(std::move(system)),
        state_(state),
        in_variables_(std::move(in_variables)),
        time_order_(time_order) {}

  double value(Arguments arguments) const override {
    const auto is_finite = [](double argument) { return std::isfinite(argument); };
    if (!std::ranges::all_of(arguments, is_finite) || !is_offered()) return not_a_number;
    return solution_for(arguments)->at(unknown(), arguments.back(), time_order_);
  }

  std::string explain(Arguments arguments) const override {
    return solution_for(arguments)->failure;
  }

  bool is_flat() const override { return false; }

  Pointer slope(std::size_t argument) const override {
    const Equations& equations = system_->equations();
    const bool is_time = argument == equations.parameters().size();
    if (!is_time && argument >= equations.variables()) return nullptr;
    const std::lock_guard lock(mutex_);
    Pointer& slope = slopes_[argument];  // The same one each time, so that equal calls are shared.
    if (slope) return slope;
    std::vector<std::size_t> in_variables = in_variables_;
    if (!is_time) in_variables.push_back(argument);
    return slope = std::make_shared<StateValue>(system_, state_, std::move(in_variables),
                                                time_order_ + (is_time ? 1 : 0));
  }

 private:
  int order() const { return static_cast<int>(in_variables_.size()); }
  bool is_offered() const {
    return order() + time_order_ <= Equations::highest_order &&
           (order() < 2 || system_->has_second_derivatives());
  }

  std::shared_ptr<const Solution> solution_for(Arguments arguments) const {
    return system_->solution(arguments.first(arguments.size() - 1), order(), arguments.back());
  }

  std::size_t unknown() const {
    const Equations& equations = system_->equations();
    const std::size_t block = order() == 0 ? 0
                              : order() == 1
                                  ? Equations::block_of(in_variables_[0])
                                  : equations.block_of(in_variables_[0], in_variables_[1]);
    return block * equations.states() + state_;
  }

  std::shared_ptr<const System> system_;
  std::size_t state_;
  std::vector<std::size_t> in_variables_;
  int time_order_;
  mutable std::mutex mutex_;
  mutable std::map<std::size_t, Pointer> slopes_;
};

}  // namespace

System::System(const Setup& setup, const Graph& graph, StatedEquations stated)
    : setup_(setup),
      equations_(graph, std::move(stated), setup.raw()->variables->variable_count),
      horizon_(equations_.stated().from) {
  const std::vector<Variable> variables = setup.variables();
  for (std::size_t j = 0; j < equations_.variables(); ++j) {
    const double scale = variables[equations_.parameters()[j]].scale;
    scales_.push_back(scale > 0 ? scale : 1);
  }
}

Callee::Pointer System::callee_of(std::size_t state) const {
  return std::make_shared<StateValue>(shared_from_this(), state, std::vector<std::size_t>(), 0);
}

/// Where the time of a switch moves with the variables, second derivatives jump by terms that are
/// not computed here. With many unknowns, differences of the gradients take less memory.
bool System::has_second_derivatives() const {
  constexpr std::size_t most_unknowns = 1000;
  return !equations_.has_moving_switches() &&
         equations_.blocks(2) * equations_.states() <= most_unknowns;
}

std::shared_ptr<const Solution> System::solution(std::span<const double> parameters, int order,
                                                 double time) const {
  // The end depends on nothing but the time, so no value depends on what was asked before.
  const double from = equations_.stated().from;
  double end = horizon_ > from ? horizon_ : from + std::max(1.0, std::abs(from));
  while (end < time) end += end - from;
  if (auto kept = recall(parameters, order, end)) return kept;

  // What is begun after the run has ended is for its report.
  const auto poll = [this, was_running = !setup_.stopping()] {
    if (was_running && setup_.stopping()) throw Stopped{};
  };
  auto solved = std::make_shared<const Solution>(
      integrate(equations_, {parameters, scales_, order, end, poll}));
  keep({Vector(parameters.begin(), parameters.end()), order, end, solved});
  return solved;
}

std::shared_ptr<const Solution> System::recall(std::span<const double> parameters, int order,
                                               double end) const {
  const auto same = [](double a, double b) { return a == b && std::signbit(a) == std::signbit(b); };
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(kept_, [&](const Kept& kept) {
    return kept.order == order && kept.end == end &&
           std::ranges::equal(kept.parameters, parameters, same);
  });
  if (found == kept_.end()) return nullptr;
  kept_.splice(kept_.begin(), kept_, found);
  return found->solution;
}

/// There is room for a table whose rows take turns among many experiments. The last few stay
/// whatever their size, as one evaluation goes back and forth between its orders.
void System::keep(Kept kept) const {
  constexpr std::size_t fewest = 4;
  constexpr std::size_t most = 256;
  constexpr std::size_t most_bytes = std::size_t{64} << 20U;
  const std::lock_guard lock(mutex_);
  kept_.push_front(std::move(kept));
  std::size_t bytes = 0;
  for (const Kept& each : kept_) bytes += each.solution->bytes();
  while (kept_.size() > most || (kept_.size() > fewest && bytes > most_bytes)) {
    bytes -= kept_.back().solution->bytes();
    kept_.pop_back();
  }
}

}  // namespace ravine::formula

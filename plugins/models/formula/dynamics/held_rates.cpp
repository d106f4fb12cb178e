#include "dynamics/held_rates.hpp"

#include <algorithm>
#include <ravine/text.hpp>

namespace ravine::formula {

HeldRates::HeldRates(const Equations& equations, int order, std::span<const double> parameters)
    : equations_(equations),
      order_(order),
      inputs_(parameters.begin(), parameters.end()),
      initial_(equations.blocks(order) * equations.states()),
      spare_modes_(equations.switches().size()),
      rates_(equations.programs(order).rates),
      jacobian_(equations.jacobian()),
      modes_(equations.modes()) {
  inputs_.resize(equations.first_unknown() + initial_.size());
  Machine initial(equations.programs(order).initial);
  for (Machine* machine : {&initial, &rates_, &jacobian_, &modes_}) machine->run(inputs_.data());
  for (std::size_t k = 0; k < initial_.size(); ++k) initial_[k] = initial.result(k);
}

std::string HeldRates::initial_fault() const {
  for (std::size_t k = 0; k < initial_.size(); ++k) {
    if (std::isfinite(initial_[k])) continue;
    if (k >= equations_.states()) return "an initial value has no derivative";
    return "for the initial value of `" + equations_.stated().states[k].name + "`, " +
           equations_.diagnose_initial(k, inputs_);
  }
  return "";
}

void HeldRates::move_to(double time, std::span<const double> unknowns) {
  inputs_[equations_.time_input()] = time;
  std::ranges::copy(unknowns, &inputs_[equations_.first_unknown()]);
}

std::span<double> HeldRates::modes() {
  return std::span(inputs_).subspan(equations_.first_mode(), equations_.switches().size());
}

bool HeldRates::try_rates(std::span<double> rates) {
  rates_.rerun(inputs_.data());
  bool finite = true;
  for (std::size_t k = 0; k < rates.size(); ++k)
    finite &= std::isfinite(rates[k] = rates_.result(k));
  return finite;
}

/// A held branch may have no value beyond its switch, as in sqrt(max(h, 0)). The step must get
/// there all the same, for the switch to be found.
bool HeldRates::rates(std::span<double> rates) {
  if (try_rates(rates)) return true;
  std::ranges::copy(modes(), spare_modes_.begin());
  update_modes();
  const bool finite = try_rates(rates);
  const auto fails = [](double rate) { return !std::isfinite(rate); };
  if (const auto k = static_cast<std::size_t>(std::ranges::find_if(rates, fails) - rates.begin());
      k < equations_.states()) {
    rate_fault_ = "in the rate of `" + equations_.stated().states[k].name + "`, " +
                  equations_.diagnose_rate(k, inputs_);
  } else if (!finite) {
    rate_fault_ = "a rate has no derivative";
  }
  std::ranges::copy(spare_modes_, modes().begin());
  return finite;
}

const Machine& HeldRates::jacobian() {
  jacobian_.rerun(inputs_.data());
  return jacobian_;
}

std::optional<std::size_t> HeldRates::stale_switch() {
  const std::span<const double> held = modes();
  if (!held.empty()) modes_.rerun(inputs_.data());
  for (std::size_t k = 0; k < held.size(); ++k) {
    const double due = modes_.result(k);
    if (due != held[k] && !(std::isnan(due) && std::isnan(held[k]))) return k;
  }
  return std::nullopt;
}

/// A switch depends only on those before it, so each round settles at least the first stale one.
void HeldRates::update_modes() {
  while (stale_switch()) {
    for (std::size_t k = 0; k < spare_modes_.size(); ++k) modes()[k] = modes_.result(k);
  }
}

/// With the guard g, the change comes later by dt/dp = -(dg/dp)/(dg/dt). For that long the old
/// rates act in place of the new, so dy/dp jumps by (old - new) dt/dp.
void HeldRates::cross(std::size_t cause, std::span<double> unknowns) {
  if (order_ == 0 || !equations_.switches()[cause].moves) return update_modes();
  const std::size_t n = equations_.states();
  Machine guards(equations_.guard_slopes());
  guards.run(inputs_.data());
  Vector before(n);
  Vector after(n);
  try_rates(before);
  update_modes();
  try_rates(after);
  for (std::size_t j = 0; j < equations_.variables(); ++j) {
    const std::size_t block = Equations::block_of(j);
    const double delay = -guards.result(block * spare_modes_.size() + cause) / guards.result(cause);
    for (std::size_t i = 0; i < n; ++i) {
      // A guard that only touches its limit has no finite delay, and there is no slope to give.
      if (const double jump = (before[i] - after[i]) * delay; std::isfinite(jump))
        unknowns[block * n + i] += jump;
    }
  }
}

}  // namespace ravine::formula

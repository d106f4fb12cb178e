// The equations at one choice of parameters, with their modes held: what a solver evaluates.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "dynamics/equations.hpp"
#include "engine/machine.hpp"

namespace ravine::formula {

class HeldRates {
 public:
  HeldRates(const Equations& equations, int order, std::span<const double> parameters);

  const Vector& initial() const { return initial_; }
  /// Why a state has no initial value. Empty if all have one.
  std::string initial_fault() const;

  /// The functions below are evaluated here.
  void move_to(double time, std::span<const double> unknowns);
  double time() const { return inputs_[equations_.time_input()]; }

  /// False if one has no value.
  bool rates(std::span<double> rates);
  /// After `rates` has failed: why.
  const std::string& rate_fault() const { return rate_fault_; }
  /// Its results are Equations::jacobian_entries.
  const Machine& jacobian();

  /// The first switch whose mode is not what it should be.
  std::optional<std::size_t> stale_switch();
  void update_modes();
  /// Updates the modes where the switch `cause` changes, and lets the sensitivities in `unknowns`
  /// jump by as much as the time of the change moves with the variables.
  void cross(std::size_t cause, std::span<double> unknowns);

 private:
  bool try_rates(std::span<double> rates);
  std::span<double> modes();

  const Equations& equations_;
  int order_;
  Vector inputs_;
  Vector initial_;
  Vector spare_modes_;
  std::string rate_fault_;
  Machine rates_;
  Machine jacobian_;
  Machine modes_;
};

}  // namespace ravine::formula

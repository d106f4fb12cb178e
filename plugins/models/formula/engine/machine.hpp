// Runs a Program, in one lane or in many.
#pragma once

#include <span>

#include "engine/program.hpp"

namespace ravine::formula {

/// Holds a program's slots, so it serves one thread at a time.
class Machine {
 public:
  explicit Machine(const Program& program);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  /// Runs all of the program in one lane.
  void run(const double* inputs);
  /// Runs the varying part again, after `run` with the same uniform inputs.
  void rerun(const double* inputs);
  double result(std::size_t k) const { return slots_[program_.results[k]]; }

  /// Runs the uniform part. Comes before the functions below.
  void prepare_lanes(const double* uniform_inputs);
  /// The most lanes that run at once: a multiple of 8, or else 1.
  std::size_t width() const { return width_; }
  /// A varying slot, to put an input into.
  double* lanes(Slot slot) { return lanes_ + (slot - program_.uniform_slots.size()) * width_; }
  void run_lanes(std::size_t count);
  const double* result_lanes(std::size_t k) { return lanes(program_.results[k]); }

 private:
  void run_part(const Program::Part& part, const double* inputs);
  void run_special(const Instruction& instruction);
  void run_special_lanes(const Instruction& instruction, std::size_t count);
  template <class Read>
  double special_result(const Instruction& instruction, Read read);

  const Program& program_;
  std::size_t width_;
  Vector slots_;
  Vector arguments_;  ///< Of a call.
  Vector lane_store_;
  double* lanes_ = nullptr;  ///< In `lane_store_`, at the start of a cache line.
};

}  // namespace ravine::formula

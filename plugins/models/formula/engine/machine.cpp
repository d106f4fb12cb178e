// The loop over lanes is compiled twice, for any processor and for one with AVX2. Both use only
// correctly rounded instructions and the C library's functions, so they give the same bits.
#include "engine/machine.hpp"

#include <algorithm>
#include <memory>

namespace ravine::formula {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t lanes_in_line = cache_line / sizeof(double);

/// Enough lanes to pay for decoding an instruction, and few enough to stay in the nearest cache.
std::size_t width_for(std::size_t slots) {
  constexpr std::size_t cached_lines = 384;
  constexpr std::size_t many_slots = 4096;
  const std::size_t least = slots > many_slots ? 1 : 4;
  return lanes_in_line * std::clamp<std::size_t>(cached_lines / (slots + 1), least, 16);
}

struct Block {
  std::span<const Instruction> instructions;
  const double* uniform;
  std::size_t uniform_count;
  double* varying;
  std::size_t width;
  std::size_t count;
};

void run_block(const Block block) {
  const auto lanes = [&](Slot slot) {
    return block.varying + (slot - block.uniform_count) * block.width;
  };
  for (const Instruction& instruction : block.instructions) {
    with_operation(instruction.op, [&](auto operation) {
      double* const result = lanes(instruction.result);
      const auto fill = [&](auto in_lane) {
#pragma omp simd
        for (std::size_t k = 0; k < block.count; ++k) result[k] = in_lane(k);
      };
      if (instruction.a < block.uniform_count) {
        const double a = block.uniform[instruction.a];
        const double* b = lanes(instruction.b);
        fill([=](std::size_t k) { return operation(a, b[k]); });
      } else if (instruction.b < block.uniform_count) {
        const double* a = lanes(instruction.a);
        const double b = block.uniform[instruction.b];
        fill([=](std::size_t k) { return operation(a[k], b); });
      } else {
        const double* a = lanes(instruction.a);
        const double* b = lanes(instruction.b);
        fill([=](std::size_t k) { return operation(a[k], b[k]); });
      }
    });
  }
}

[[gnu::flatten]] void run_block_anywhere(const Block& block) { run_block(block); }

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2")]] void run_block_avx2(const Block& block) { run_block(block); }
#endif

void run_block_fastest(const Block& block) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return run_block_avx2(block);
#endif
  run_block_anywhere(block);
}

}  // namespace

Machine::Machine(const Program& program)
    : program_(program), width_(width_for(program.varying_slots)), slots_(program.uniform_slots) {
  slots_.resize(slots_.size() + program.varying_slots);
}

[[gnu::flatten]] void Machine::run_part(const Program::Part& part, const double* inputs) {
  double* const slots = slots_.data();
  for (const Move& input : part.inputs) slots[input.to] = inputs[input.from];
  for (const Instruction& instruction : part.instructions) {
    with_operation(instruction.op, [&](auto operation) {
      slots[instruction.result] = operation(slots[instruction.a], slots[instruction.b]);
    });
  }
}

void Machine::run(const double* inputs) {
  if (!program_.uniform.inputs.empty()) run_part(program_.uniform, inputs);
  run_part(program_.varying, inputs);
  for (const Move& copy : program_.spread) slots_[copy.to] = slots_[copy.from];
}

void Machine::prepare_lanes(const double* uniform_inputs) {
  if (lanes_ == nullptr) {
    lane_store_.resize(program_.varying_slots * width_ + lanes_in_line);
    void* start = lane_store_.data();
    std::size_t room = lane_store_.size() * sizeof(double);
    lanes_ = static_cast<double*>(std::align(cache_line, room - cache_line, start, room));
  }
  run_part(program_.uniform, uniform_inputs);
}

void Machine::run_lanes(std::size_t count) {
  run_block_fastest({program_.varying.instructions, slots_.data(), program_.uniform_slots.size(),
                     lanes_, width_, count});
  for (const Move& copy : program_.spread) std::fill_n(lanes(copy.to), count, slots_[copy.from]);
}

}  // namespace ravine::formula

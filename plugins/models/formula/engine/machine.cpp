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

/// Stops at the first special function or call, and returns the number of instructions before it.
std::size_t run_block(const Block block) {
  const auto lanes = [&](Slot slot) {
    return block.varying + (slot - block.uniform_count) * block.width;
  };
  for (const Instruction& instruction : block.instructions) {
    const auto run_all_lanes = [&](auto operation) {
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
      return true;
    };
    if (!with_operation(instruction.op, run_all_lanes, [] { return false; })) {
      return static_cast<std::size_t>(&instruction - block.instructions.data());
    }
  }
  return block.instructions.size();
}

[[gnu::flatten]] std::size_t run_block_anywhere(const Block& block) { return run_block(block); }

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2")]] std::size_t run_block_avx2(const Block& block) {
  return run_block(block);
}
#endif

std::size_t run_block_fastest(const Block& block) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return run_block_avx2(block);
#endif
  return run_block_anywhere(block);
}

}  // namespace

Machine::Machine(const Program& program)
    : program_(program),
      width_(program.has_costly_lanes ? 1 : width_for(program.varying_slots)),
      slots_(program.uniform_slots) {
  slots_.resize(slots_.size() + program.varying_slots);
}

template <class Read>
double Machine::special_result(const Instruction& instruction, Read read) {
  if (instruction.op != Op::call) {
    return compute_special(instruction.op, read(instruction.a), read(instruction.b));
  }
  const CallSite& site = program_.calls[instruction.a];
  arguments_.resize(site.arguments.size());
  std::transform(site.arguments.begin(), site.arguments.end(), arguments_.begin(), read);
  return site.callee->value(arguments_);
}

[[gnu::noinline]] void Machine::run_special(const Instruction& instruction) {
  slots_[instruction.result] = special_result(instruction, [&](Slot slot) { return slots_[slot]; });
}

void Machine::run_special_lanes(const Instruction& instruction, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) {
    lanes(instruction.result)[k] = special_result(instruction, [&](Slot slot) {
      return slot < program_.uniform_slots.size() ? slots_[slot] : lanes(slot)[k];
    });
  }
}

[[gnu::flatten]] void Machine::run_part(const Program::Part& part, const double* inputs) {
  double* const slots = slots_.data();
  for (const Move& input : part.inputs) slots[input.to] = inputs[input.from];
  for (const Instruction& instruction : part.instructions) {
    with_operation(
        instruction.op,
        [&](auto operation) {
          slots[instruction.result] = operation(slots[instruction.a], slots[instruction.b]);
        },
        [&] { run_special(instruction); });
  }
}

void Machine::run(const double* inputs) {
  const Program::Part& uniform = program_.uniform;
  if (!uniform.inputs.empty() || !uniform.instructions.empty()) run_part(uniform, inputs);
  rerun(inputs);
}

void Machine::rerun(const double* inputs) {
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
  for (std::span rest(program_.varying.instructions); !rest.empty(); rest = rest.subspan(1)) {
    rest = rest.subspan(run_block_fastest(
        {rest, slots_.data(), program_.uniform_slots.size(), lanes_, width_, count}));
    if (rest.empty()) break;
    run_special_lanes(rest.front(), count);
  }
  for (const Move& copy : program_.spread) std::fill_n(lanes(copy.to), count, slots_[copy.from]);
}

}  // namespace ravine::formula

// A straight list of instructions that computes some of a graph's vertices.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/graph.hpp"

namespace ravine::formula {

using Slot = std::uint32_t;

/// For a call, `a` is its place in Program::calls.
struct Instruction {
  Op op;
  Slot result;
  Slot a;
  Slot b;
};

struct CallSite {
  Callee::Pointer callee;
  std::vector<Slot> arguments;
};

/// Puts an input, or a uniform slot, into a slot.
struct Move {
  std::uint32_t from;
  Slot to;
};

/// A program runs in many lanes at once: a batch's points, or a table's rows. A uniform slot holds
/// one number for all lanes, such as a constant. A varying slot holds one for each lane, and is
/// used again once its number is no longer needed, which keeps the work inside the cache.
struct Program {
  struct Part {
    std::vector<Move> inputs;
    std::vector<Instruction> instructions;
  };

  Vector uniform_slots;  ///< With the constants in place. The varying slots are numbered on.
  std::size_t varying_slots = 0;
  Part uniform;
  Part varying;
  std::vector<Move> spread;   ///< Copies uniform results into every lane.
  std::vector<Slot> results;  ///< All varying.
  std::vector<CallSite> calls;
  /// A callee is costly whenever an argument before its last one changes, as a differential
  /// equation is solved anew. Where these vary, each lane should run to its end before the next.
  bool has_costly_lanes = false;
};

/// The first `uniform_inputs` inputs are the same in every lane.
Program compile(const Graph& graph, std::span<const Term> results, std::size_t uniform_inputs = 0);

}  // namespace ravine::formula

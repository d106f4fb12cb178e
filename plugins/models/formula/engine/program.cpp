#include "engine/program.hpp"

#include <bit>
#include <unordered_map>

namespace ravine::formula {
namespace {

class Compiler {
 public:
  Compiler(const Graph& graph, std::span<const Term> results, std::size_t uniform_inputs)
      : graph_(graph),
        results_(results),
        needed_(graph.needed_for(results)),
        varying_(graph.dependent_on(uniform_inputs)),
        slots_(graph.size()) {}

  Program compile() && {
    place_uniform_vertices();
    place_known_results();
    place_varying_inputs();
    place_varying_operations();
    collect_results();
    return std::move(program_);
  }

 private:
  void place_uniform_vertices() {
    for (Id id = 0; id < graph_.size(); ++id) {
      if (!needed_[id] || varying_[id]) continue;
      const Vertex& v = graph_[id];
      const Slot slot = slots_[id] = new_uniform_slot(v.op == Op::constant ? v.constant() : 0);
      if (v.op == Op::input) program_.uniform.inputs.push_back({v.a, slot});
      if (!is_leaf(v.op) && v.op != Op::pair)
        program_.uniform.instructions.push_back(instruction(id));
    }
  }

  void place_known_results() {
    for (const Term& result : results_) {
      if (!result.known() || known_.contains(bits(result))) continue;
      known_[bits(result)] = new_uniform_slot(result.value);
    }
  }

  void place_varying_inputs() {
    for (Id id = 0; id < graph_.size(); ++id) {
      if (!needed_[id] || !varying_[id] || graph_[id].op != Op::input) continue;
      slots_[id] = new_varying_slot();
      program_.varying.inputs.push_back({graph_[id].a, slots_[id]});
    }
  }

  void place_varying_operations() {
    const std::vector<Id> last_use = last_uses();
    std::vector<Slot> vacant;
    for (Id id = 0; id < graph_.size(); ++id) {
      const Vertex& v = graph_[id];
      if (!needed_[id] || !varying_[id] || is_leaf(v.op) || v.op == Op::pair) continue;
      if (varying_[v.a] && last_use[v.a] == id) vacant.push_back(slots_[v.a]);
      if (varying_[v.b] && last_use[v.b] == id && v.b != v.a) vacant.push_back(slots_[v.b]);
      if (vacant.empty()) vacant.push_back(new_varying_slot());
      slots_[id] = vacant.back();
      vacant.pop_back();
      program_.varying.instructions.push_back(instruction(id));
    }
  }

  Instruction instruction(Id id) {
    const Vertex& v = graph_[id];
    if (v.op != Op::call) return {v.op, slots_[id], slots_[v.a], slots_[v.b]};
    CallSite& site = program_.calls.emplace_back(CallSite{graph_.callee(id), {}});
    for (const Id argument : graph_.arguments(id)) site.arguments.push_back(slots_[argument]);
    const Vertex& list = graph_[v.b];
    if (list.op == Op::pair && varying_[list.a]) program_.has_costly_lanes = true;
    return {v.op, slots_[id], static_cast<Slot>(program_.calls.size() - 1), 0};
  }

  void collect_results() {
    std::unordered_map<Slot, Slot> copies;
    for (const Term& result : results_) {
      Slot slot = result.known() ? known_[bits(result)] : slots_[result.id];
      if (slot < program_.uniform_slots.size()) {
        const auto [copy, is_new] = copies.try_emplace(slot);
        if (is_new) {
          copy->second = new_varying_slot();
          program_.spread.push_back({slot, copy->second});
        }
        slot = copy->second;
      }
      program_.results.push_back(slot);
    }
  }

  /// For each vertex, the last operation that reads it; none for a result, which must stay.
  /// A list of arguments has no slot: its items are read by the call.
  std::vector<Id> last_uses() const {
    std::vector<Id> last(graph_.size());
    for (Id id = 0; id < graph_.size(); ++id) {
      const Vertex& v = graph_[id];
      if (!needed_[id] || is_leaf(v.op)) continue;
      if (v.op != Op::call) {
        last[v.a] = last[v.b] = id;
        continue;
      }
      for (const Id argument : graph_.arguments(id)) last[argument] = id;
    }
    for (const Term& result : results_) {
      if (!result.known()) last[result.id] = no_id;
    }
    return last;
  }

  Slot new_uniform_slot(double value) {
    program_.uniform_slots.push_back(value);
    return static_cast<Slot>(program_.uniform_slots.size() - 1);
  }
  Slot new_varying_slot() {
    return static_cast<Slot>(program_.uniform_slots.size() + program_.varying_slots++);
  }
  static std::uint64_t bits(Term known) { return std::bit_cast<std::uint64_t>(known.value); }

  const Graph& graph_;
  std::span<const Term> results_;
  std::vector<bool> needed_;
  std::vector<bool> varying_;
  std::vector<Slot> slots_;
  std::unordered_map<std::uint64_t, Slot> known_;
  Program program_;
};

}  // namespace

Program compile(const Graph& graph, std::span<const Term> results, std::size_t uniform_inputs) {
  return Compiler(graph, results, uniform_inputs).compile();
}

}  // namespace ravine::formula

#include "dynamics/equations.hpp"

#include <algorithm>
#include <cassert>

#include "engine/derivatives.hpp"
#include "engine/diagnosis.hpp"

namespace ravine::formula {

/// Copies the equations from the problem's graph into their own, and finds the switches on the way.
class Equations::Copier {
 public:
  Copier(const Graph& source, Equations& equations, std::size_t n)
      : source_(source),
        to_(equations),
        graph_(equations.graph_),
        uses_(source.size()),
        copies_(source.size()) {
    std::vector<Term> roots;
    for (const auto& state : to_.stated_.states)
      roots.insert(roots.end(), {state.initial, state.rate});
    needed_ = source.needed_for(roots);
    const std::size_t switches = find_uses(n);
    place_inputs(switches);
    for (Id id = 0; id < source.size(); ++id) {
      if (needed_[id] && source[id].op != Op::input && !is_placeholder(id)) copies_[id] = copy(id);
    }
    assert(to_.switches_.size() == switches);
  }

  Term operator()(Term term) const { return term.known() ? term : copies_[term.id]; }

 private:
  /// What a vertex depends on, with the modes held.
  enum Use : std::uint8_t { time = 1, state = 2, variable = 4 };

  bool is_placeholder(Id id) const {
    return source_[id].op == Op::call && !source_.callee(id)->is_flat();
  }
  bool is_stepwise(Id id) const { return is_flat(source_[id].op) || source_[id].op == Op::call; }
  unsigned operands_use(Id id) const { return uses_[source_[id].a] | uses_[source_[id].b]; }

  bool is_switch(Id id) const {
    const Op op = source_[id].op;
    const bool is_rough = is_stepwise(id) || op == Op::abs || op == Op::min || op == Op::max;
    return is_rough && (operands_use(id) & (time | state)) != 0;
  }

  /// Returns the number of switches.
  std::size_t find_uses(std::size_t n) {
    std::size_t switches = 0;
    for (Id id = 0; id < source_.size(); ++id) {
      const Vertex& v = source_[id];
      if (!needed_[id] || v.op == Op::constant) continue;
      if (v.op == Op::input) {
        to_.parameters_.push_back(v.a);
        to_.variables_ += v.a < n ? 1 : 0;
        uses_[id] = v.a < n ? variable : 0;
      } else if (is_placeholder(id)) {
        uses_[id] = id == to_.stated_.time.id ? time : state;
      } else {
        switches += is_switch(id) ? 1 : 0;
        uses_[id] = static_cast<std::uint8_t>(is_stepwise(id) ? 0 : operands_use(id));
      }
    }
    std::ranges::sort(to_.parameters_);
    return switches;
  }

  void place_inputs(std::size_t switches) {
    const auto& parameters = to_.parameters_;
    for (Id id = 0; id < source_.size(); ++id) {
      if (!needed_[id] || source_[id].op != Op::input) continue;
      const auto place = std::ranges::lower_bound(parameters, source_[id].a) - parameters.begin();
      copies_[id] = graph_.input(static_cast<std::size_t>(place));
    }
    copies_[to_.stated_.time.id] = graph_.input(to_.time_input());
    for (std::size_t i = 0; i < to_.states(); ++i) {
      copies_[to_.stated_.states[i].placeholder.id] = graph_.input(to_.first_mode() + switches + i);
    }
  }

  Term copy(Id id) {
    const Vertex& v = source_[id];
    if (v.op == Op::constant) return v.constant();
    const Term a = copies_[v.a];
    const Term b = copies_[v.b];
    const auto plain = [&] {
      return v.op == Op::call ? graph_.call(source_.callee(id), b) : graph_.apply(v.op, a, b);
    };
    if (!is_switch(id)) return plain();
    if (is_stepwise(id)) return held(id, plain(), is_comparison(v.op) ? graph_.subtract(a, b) : b);
    if (v.op == Op::abs) {
      const Term is_negative = held(id, graph_.apply(Op::less, a, 0), a);
      return graph_.multiply(graph_.subtract(1, graph_.multiply(2, is_negative)), a);
    }
    const Term wins = v.op == Op::min ? graph_.apply(Op::less, b, a) : graph_.apply(Op::less, a, b);
    const Term second_wins = held(id, wins, graph_.subtract(a, b));
    const Term second = graph_.apply(Op::gate, second_wins, b);
    return graph_.add(second, graph_.apply(Op::gate, graph_.subtract(1, second_wins), a));
  }

  /// Adds a switch, and returns the input that holds its mode.
  Term held(Id id, Term mode, Term guard) {
    const Op op = source_[id].op;
    const unsigned use = operands_use(id);
    const bool has_two_sides = op != Op::call && (op < Op::floor || op > Op::round);
    to_.switches_.push_back(
        {mode, guard, (use & (state | variable)) != 0, has_two_sides && (use & state) == 0});
    return graph_.input(to_.first_mode() + to_.switches_.size() - 1);
  }

  const Graph& source_;
  Equations& to_;
  Graph& graph_;
  std::vector<bool> needed_;
  std::vector<std::uint8_t> uses_;
  std::vector<Term> copies_;
};

Equations::Equations(const Graph& source, StatedEquations stated, std::size_t n)
    : stated_(std::move(stated)) {
  const Copier copy(source, *this, n);
  for (const auto& state : stated_.states) {
    initial_.push_back(copy(state.initial));
    rates_.push_back(copy(state.rate));
  }
  std::vector<Term> modes;
  for (const Switch& each : switches_) modes.push_back(each.mode);
  modes_ = compiled(graph_, modes);
  make_jacobian();
}

bool Equations::has_moving_switches() const {
  return std::ranges::any_of(switches_, &Switch::moves);
}

std::size_t Equations::blocks(int order) const {
  return 1 + (order >= 1 ? variables_ : 0) + (order >= 2 ? variables_ * (variables_ + 1) / 2 : 0);
}

std::size_t Equations::block_of(std::size_t i, std::size_t j) const {
  const auto [low, high] = std::minmax(i, j);
  return blocks(1) + high * (high + 1) / 2 + low;
}

Program Equations::compiled(const Graph& graph, std::span<const Term> results) const {
  return compile(graph, results, parameters_.size());
}

void Equations::make_jacobian() {
  Graph graph = graph_;
  std::vector<Term> direction(first_unknown() + states());
  Differentiator differentiator(graph, direction.size());
  std::vector<Term> entries;
  for (std::size_t column = 0; column <= states(); ++column) {
    Term& moved = direction[column < states() ? first_unknown() + column : time_input()];
    moved = 1;
    const std::vector<Term> slopes = differentiator.tangents(rates_, direction);
    moved = 0;
    for (std::size_t row = 0; row < states(); ++row) {
      if (slopes[row].is(0)) continue;
      jacobian_entries_.push_back({row, column});
      entries.push_back(slopes[row]);
    }
  }
  jacobian_ = compiled(graph, entries);
}

/// How the inputs move with a variable, for terms that use the blocks of `order`: the states by
/// their sensitivities, and those by the second derivatives.
std::vector<Term> Equations::direction_of(Graph& graph, std::size_t variable, int order) const {
  std::vector<Term> direction(first_unknown());
  direction[variable] = 1;
  for (std::size_t block = 0; block < blocks(order); ++block) {
    const std::size_t moves_by = block == 0 ? block_of(variable) : block_of(block - 1, variable);
    for (std::size_t i = 0; i < states(); ++i) {
      direction.push_back(graph.input(first_unknown() + moves_by * states() + i));
    }
  }
  return direction;
}

/// Appends the total derivatives of `terms` in the variables, in the order of the blocks. Those of
/// the rates are the right sides of the sensitivity equations.
std::vector<Term> Equations::with_sensitivities(Graph& graph, std::vector<Term> terms,
                                                int order) const {
  const std::size_t count = terms.size();
  for (int known = 0; known < order; ++known) {
    Differentiator differentiator(graph, first_unknown() + blocks(known) * states());
    for (std::size_t j = 0; j < variables_; ++j) {
      const auto roots = known == 0 ? std::span(terms).first(count)
                                    : std::span(terms).subspan(count, (j + 1) * count);
      const std::vector<Term> slopes =
          differentiator.tangents(roots, direction_of(graph, j, known));
      terms.insert(terms.end(), slopes.begin(), slopes.end());
    }
  }
  assert(terms.size() == count * blocks(order));
  return terms;
}

const Equations::Programs& Equations::programs(int order) const {
  return programs_.at(static_cast<std::size_t>(order)).get([&] {
    Graph graph = graph_;
    const std::vector<Term> initial = with_sensitivities(graph, initial_, order);
    const std::vector<Term> rates = with_sensitivities(graph, rates_, order);
    return Programs{compiled(graph, initial), compiled(graph, rates)};
  });
}

const Program& Equations::guard_slopes() const {
  return guard_slopes_.get([this] {
    Graph graph = graph_;
    std::vector<Term> guards;
    for (const Switch& each : switches_) guards.push_back(each.guard);
    std::vector<Term> in_time(first_unknown());
    in_time[time_input()] = 1;
    in_time.insert(in_time.end(), rates_.begin(), rates_.end());

    std::vector<Term> slopes = with_sensitivities(graph, guards, 1);
    std::ranges::copy(Differentiator(graph, in_time.size()).tangents(guards, in_time),
                      slopes.begin());
    return compiled(graph, slopes);
  });
}

std::string Equations::diagnose_rate(std::size_t state, std::span<const double> inputs) const {
  return diagnose(graph_, rates_[state], inputs);
}

std::string Equations::diagnose_initial(std::size_t state, std::span<const double> inputs) const {
  return diagnose(graph_, initial_[state], inputs);
}

}  // namespace ravine::formula

#include "engine/jacobian.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "engine/derivatives.hpp"

namespace ravine::formula {
namespace {

/// The edges in the forward direction, between places: the variables, the operations, the rows.
struct Linearisation {
  struct Link {
    Id from;
    Network::Edge edge;
  };

  std::size_t variables;
  std::size_t rows;
  Id places;
  std::vector<Link> links{};
  std::vector<Term> slopes{1};
};

Linearisation linearise(Graph& graph, std::span<const Term> rows, std::size_t n) {
  const std::vector<bool> needed = graph.needed_for(rows);
  Differentiator differentiator(graph, n);
  Linearisation linear{n, rows.size(), static_cast<Id>(n)};
  std::vector<Id> places(needed.size());
  const auto link = [&](Id from, Id to, Scaled slope) {
    const std::size_t result = slope.term.is(1) ? 0 : linear.slopes.size();
    if (result != 0) linear.slopes.push_back(slope.term);
    linear.links.push_back({places[from], {to, static_cast<std::uint32_t>(result), slope.factor}});
  };

  for (Id id = 0; id < needed.size(); ++id) {
    if (!needed[id] || !differentiator.varies(Term::at(id))) continue;
    places[id] = graph[id].op == Op::input ? graph[id].a : linear.places++;
    differentiator.for_each_partial(
        id, [&](const Partial& partial) { link(partial.operand, places[id], partial.slope); });
  }
  for (const Term& row : rows) {
    const Id place = linear.places++;
    if (differentiator.varies(row)) link(row.id, place, {1});
  }
  return linear;
}

/// Sorts the edges by where they start. In reverse, the places are numbered from the other end.
Network arrange(const Linearisation& linear, bool reverse) {
  const Id last = linear.places - 1;
  const auto start = [&](const auto& link) { return reverse ? last - link.edge.to : link.from; };
  Network network{reverse, reverse ? linear.rows : linear.variables,
                  reverse ? linear.variables : linear.rows,
                  std::vector<std::uint32_t>(linear.places + std::size_t{1}),
                  std::vector<Network::Edge>(linear.links.size())};
  auto& first_edge = network.first_edge;
  for (const auto& link : linear.links) ++first_edge[start(link)];
  std::partial_sum(first_edge.begin(), first_edge.end(), first_edge.begin());
  for (const auto& link : linear.links) {
    Network::Edge& edge = network.edges[--first_edge[start(link)]] = link.edge;
    if (reverse) edge.to = last - link.from;
  }
  return network;
}

constexpr std::size_t word_bits = 64;

void send(Front& front, std::size_t place, double amount) {
  front.amounts[place] += amount;
  for (auto& level : front.reached) {
    const std::uint64_t before = level[place / word_bits];
    level[place / word_bits] = before | std::uint64_t{1} << place % word_bits;
    if (before != 0) return;
    place /= word_bits;
  }
}

/// Visits in rising order the places beneath one word. A visit may reach higher places.
template <std::size_t level, class Visit>
void drain(Front& front, std::size_t word, const Visit& visit) {
  for (std::uint64_t& bits = front.reached[level][word]; bits != 0; bits &= bits - 1) {
    const std::size_t below = word_bits * word + static_cast<std::size_t>(std::countr_zero(bits));
    if constexpr (level == 0) {
      visit(below);
    } else {
      drain<level - 1>(front, below, visit);
    }
  }
}

/// Sends 1 from `source` along the edges, and calls `arrive(row, column, amount)` for each sink
/// that it reaches. As in Op::chain, a zero stops whatever it meets.
template <class Slope, class Arrive>
void sweep(const Network& network, Front& front, std::size_t source, Slope slope_of,
           Arrive arrive) {
  const std::size_t first_sink = network.places() - network.sinks;
  const auto pass_on = [&](std::size_t place) {
    const double amount = std::exchange(front.amounts[place], 0);
    if (amount == 0) return;
    if (place >= first_sink && network.reverse) {
      arrive(network.sources - 1 - source, network.places() - 1 - place, amount);
    } else if (place >= first_sink) {
      arrive(place - first_sink, source, amount);
    }
    for (auto e = network.first_edge[place]; e < network.first_edge[place + 1]; ++e) {
      const Network::Edge& edge = network.edges[e];
      if (const double slope = slope_of(edge); slope != 0) send(front, edge.to, amount * slope);
    }
  };
  send(front, source, 1);
  constexpr std::size_t top = std::tuple_size_v<decltype(front.reached)> - 1;
  for (std::size_t word = 0; word < front.reached[top].size(); ++word) {
    drain<top>(front, word, pass_on);
  }
}

/// The steps that a sweep from every source would take, judged by a sample.
std::size_t estimate_cost(const Network& network) {
  const std::size_t samples = std::min<std::size_t>(network.sources, 16);
  Front front(network);
  std::size_t steps = 0;
  const auto count = [&steps](const Network::Edge&) { return ++steps, 1.0; };
  for (std::size_t k = 0; k < samples; ++k) {
    // From the middle of each stretch, as the first row or column is often unlike the others.
    sweep(network, front, (2 * k + 1) * network.sources / (2 * samples), count,
          [](std::size_t, std::size_t, double) {});
  }
  return network.sources * (steps / std::max<std::size_t>(samples, 1));
}

struct Place {
  Id row;
  Id column;
};

Pattern compress(const std::vector<Place>& places, std::size_t rows) {
  Pattern::Indices starts(rows + 1);
  Pattern::Indices columns(places.size());
  for (const Place& place : places) ++starts[place.row];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const Place& place : places) columns[--starts[place.row]] = place.column;
  for (std::size_t i = 0; i < rows; ++i) {
    std::sort(columns.data() + starts[i], columns.data() + starts[i + 1]);
  }
  return {std::move(starts), std::move(columns)};
}

}  // namespace

Front::Front(const Network& network) : amounts(network.places()) {
  std::size_t count = network.places();
  for (auto& level : reached) level.resize(count = count / word_bits + 1);
}

Jacobian::Jacobian(Graph graph, std::span<const Term> rows, std::size_t n) {
  const Linearisation linear = linearise(graph, rows, n);
  slopes_ = compile(graph, linear.slopes);
  graph = {};
  Network forward = arrange(linear, false);
  Network reverse = arrange(linear, true);
  network_ = std::move(estimate_cost(forward) < estimate_cost(reverse) ? forward : reverse);
}

Pattern Jacobian::pattern(Part part, std::size_t most) const {
  const auto front = fronts_.borrow(network_);
  std::vector<Place> places;
  const auto note = [&](std::size_t row, std::size_t column, double) {
    if (part == Part::lower_triangle && column > row) return;
    places.push_back({static_cast<Id>(row), static_cast<Id>(column)});
  };
  for (std::size_t source = 0; source < network_.sources; ++source) {
    sweep(
        network_, *front, source, [](const Network::Edge&) { return 1.0; }, note);
    if (places.size() > most) return {};
  }
  return compress(places, network_.reverse ? network_.sources : network_.sinks);
}

template <class Use>
void Jacobian::for_each_entry(const double* inputs, Use use) const {
  const auto machine = machines_.borrow(slopes_);
  const auto front = fronts_.borrow(network_);
  machine->run(inputs);
  const auto slope_of = [&](const Network::Edge& edge) {
    return edge.factor * machine->result(edge.slope);
  };
  for (std::size_t source = 0; source < network_.sources; ++source) {
    sweep(network_, *front, source, slope_of, use);
  }
}

void Jacobian::evaluate(const double* inputs, std::span<double> matrix) const {
  const std::size_t n = network_.reverse ? network_.sinks : network_.sources;
  std::fill(matrix.begin(), matrix.end(), 0);
  for_each_entry(inputs, [&](std::size_t row, std::size_t column, double entry) {
    matrix[row * n + column] = entry;
  });
}

void Jacobian::evaluate(const double* inputs, const Pattern& pattern,
                        std::span<double> packed) const {
  std::fill(packed.begin(), packed.end(), 0);
  for_each_entry(inputs, [&](std::size_t row, std::size_t column, double entry) {
    if (const std::size_t k = pattern.find(row, column); k < packed.size()) packed[k] = entry;
  });
}

}  // namespace ravine::formula

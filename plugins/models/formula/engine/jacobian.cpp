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

/// Sends 1 from `source` along the edges, and tells `arrive` how much reaches each sink. As in
/// Op::chain, a zero stops whatever it meets.
template <class Slope, class Arrive>
void sweep(const Network& network, Front& front, std::size_t source, Slope slope_of,
           Arrive arrive) {
  const auto send = [&front](std::size_t place, double amount) {
    front.amounts[place] += amount;
    front.reached[place / 64] |= std::uint64_t{1} << place % 64;
  };
  const std::size_t first_sink = network.places() - network.sinks;
  send(source, 1);
  for (std::size_t word = source / 64; word < front.reached.size(); ++word) {
    for (std::uint64_t& bits = front.reached[word]; bits != 0;) {
      const std::size_t place = 64 * word + static_cast<std::size_t>(std::countr_zero(bits));
      bits &= bits - 1;
      const double amount = std::exchange(front.amounts[place], 0);
      if (amount == 0) continue;
      if (place >= first_sink) arrive(place - first_sink, amount);
      for (auto e = network.first_edge[place]; e < network.first_edge[place + 1]; ++e) {
        const Network::Edge& edge = network.edges[e];
        if (const double slope = slope_of(edge); slope != 0) send(edge.to, amount * slope);
      }
    }
  }
}

/// The steps that a sweep from every source would take, judged by a sample.
std::size_t estimate_cost(const Network& network) {
  const std::size_t samples = std::min<std::size_t>(network.sources, 16);
  Front front(network);
  std::size_t steps = 0;
  const auto count = [&steps](const Network::Edge&) { return ++steps, 1.0; };
  for (std::size_t k = 0; k < samples; ++k) {
    sweep(network, front, k * network.sources / samples, count, [](std::size_t, double) {});
  }
  return network.sources * (steps / std::max<std::size_t>(samples, 1) + front.reached.size() / 4);
}

}  // namespace

Jacobian::Jacobian(Graph graph, std::span<const Term> rows, std::size_t n) {
  const Linearisation linear = linearise(graph, rows, n);
  slopes_ = compile(graph, linear.slopes);
  Network forward = arrange(linear, false);
  Network reverse = arrange(linear, true);
  network_ = std::move(estimate_cost(forward) < estimate_cost(reverse) ? forward : reverse);
}

void Jacobian::evaluate(const double* inputs, std::span<double> matrix) const {
  const auto machine = machines_.borrow(slopes_);
  const auto front = fronts_.borrow(network_);
  machine->run(inputs);
  const auto slope_of = [&](const Network::Edge& edge) {
    return edge.factor * machine->result(edge.slope);
  };
  std::fill(matrix.begin(), matrix.end(), 0);
  for (std::size_t source = 0; source < network_.sources; ++source) {
    sweep(network_, *front, source, slope_of, [&](std::size_t sink, double entry) {
      matrix[network_.reverse ? matrix.size() - 1 - (source * network_.sinks + sink)
                              : sink * network_.sources + source] = entry;
    });
  }
}

}  // namespace ravine::formula

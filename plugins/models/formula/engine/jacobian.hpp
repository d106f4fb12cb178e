// The Jacobian of many terms, at a cost that follows its sparsity.
//
// A program computes the slope on each edge of the graph. An entry of the Jacobian is the sum, over
// the paths from a variable to a row, of the product of the slopes on the way. A sweep finds a
// whole column (forward) or a whole row (reverse), and visits only the vertices that it reaches.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "engine/machine.hpp"
#include "engine/sharing.hpp"

namespace ravine::formula {

/// The edges of a graph, for sweeps in one direction. Its places are numbered so that the sources
/// come first, the sinks last, and every edge leads to a higher number.
struct Network {
  struct Edge {
    Id to;
    std::uint32_t slope;  ///< A result of the program, to be multiplied by `factor`.
    double factor;
  };

  bool reverse = false;
  std::size_t sources = 0;
  std::size_t sinks = 0;
  std::vector<std::uint32_t> first_edge;  ///< Of each place, and one past the last edge.
  std::vector<Edge> edges;

  std::size_t places() const { return first_edge.size() - 1; }
};

/// What a sweep has sent ahead. All zero between sweeps.
struct Front {
  explicit Front(const Network& network)
      : amounts(network.places()), reached(network.places() / 64 + 1) {}

  Vector amounts;
  std::vector<std::uint64_t> reached;  ///< A bit for each place.
};

class Jacobian {
 public:
  /// In the first n inputs.
  Jacobian(Graph graph, std::span<const Term> rows, std::size_t n);

  /// Fills `matrix`, row after row. Any thread may call it.
  void evaluate(const double* inputs, std::span<double> matrix) const;

 private:
  Program slopes_;
  Network network_;
  Pool<Machine> machines_;
  Pool<Front> fronts_;
};

}  // namespace ravine::formula

// The Jacobian of many terms, at a cost that follows its sparsity.
//
// A program computes the slope on each edge of the graph. An entry of the Jacobian is the sum, over
// the paths from a variable to a row, of the product of the slopes on the way. A sweep finds a
// whole column (forward) or a whole row (reverse), and visits only the vertices that it reaches.
#pragma once

#include <array>
#include <cstdint>
#include <ravine/structure.hpp>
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
  explicit Front(const Network& network);

  Vector amounts;
  /// A bit for each place, then a bit for each word of those, and so on. A sweep finds its next
  /// place without passing over the ones that it has not reached.
  std::array<std::vector<std::uint64_t>, 3> reached;
};

class Jacobian {
 public:
  /// In the first n inputs.
  Jacobian(Graph graph, std::span<const Term> rows, std::size_t n);

  enum class Part { whole, lower_triangle };
  /// The entries that some path reaches. None if there are more than `most`.
  Pattern pattern(Part part, std::size_t most) const;

  /// Fills `matrix`, row after row. Any thread may call it.
  void evaluate(const double* inputs, std::span<double> matrix) const;
  /// Likewise, for the entries of a pattern alone.
  void evaluate(const double* inputs, const Pattern& pattern, std::span<double> packed) const;

 private:
  /// Calls `use(row, column, entry)` for each entry that is not zero.
  template <class Use>
  void for_each_entry(const double* inputs, Use use) const;

  Program slopes_;
  Network network_;
  Pool<Machine> machines_;
  Pool<Front> fronts_;
};

}  // namespace ravine::formula

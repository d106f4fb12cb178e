// Reading an .nl file, as D. M. Gay describes it in "Writing .nl Files" (2005).
#pragma once

#include <cstddef>
#include <ravine/shape.hpp>
#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "header.hpp"

namespace ravine::nl {

/// lower <= body <= upper
struct Row {
  formula::Term body;
  double lower = -infinity;
  double upper = infinity;
};

struct Objective {
  formula::Term body;
  bool maximize = false;
};

/// Each list is in the file's order.
struct Contents {
  formula::Graph graph;
  std::vector<Variable> variables;  ///< Without names.
  std::vector<Row> rows;
  std::vector<Objective> objectives;
};

/// Reads all that follows the header. Variable i becomes input `places[i]` of the graph.
Contents read_segments(Scanner& in, const Header& header, std::span<const std::size_t> places);

}  // namespace ravine::nl

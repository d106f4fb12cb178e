// How large the terms of a problem's rows are at a point, so that each row is judged by its own.
#pragma once

#include <ravine/terms.h>

#include <span>

#include "engine/graph.hpp"

namespace ravine::formula {

/// Answers `request` for `rows`. The graph's first `n` inputs are the variables. The objective is
/// no row, but shows which small variables matter.
void measure_terms(const Graph& graph, std::span<const Term> rows, Term objective, std::size_t n,
                   const ravine_term_request& request);

}  // namespace ravine::formula

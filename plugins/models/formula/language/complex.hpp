// Complex arithmetic, written out in real operations, so that the engine need not know of it.
#pragma once

#include "engine/graph.hpp"

namespace ravine::formula {

struct Complex {
  Term re = 0;
  Term im = 0;
};

/// `op` is one of + - * / ^. Powers, roots and logarithms are cut along the negative real axis.
Complex apply_complex(Graph& graph, Op op, Complex a, Complex b);
/// `op` is negation, or that of a Function which `is_complex`.
Complex apply_complex(Graph& graph, Op op, Complex z);

Term modulus(Graph& graph, Complex z);
Term squared_modulus(Graph& graph, Complex z);
/// From -pi to pi.
Term phase(Graph& graph, Complex z);

}  // namespace ravine::formula

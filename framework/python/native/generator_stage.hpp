// The stage behind every method that is written in Python. `_methods.py` is the other side.
#pragma once

#include <ravine/stage.hpp>

#include "bridge.hpp"

namespace ravine::binding {

/// Evaluates the points that a generator yields, until it returns. `methods` is a
/// `_methods.Methods`, which holds the generators: a Python object on this fiber's stack could not
/// be released when the host unwinds it.
Ending run_generator(Stage& stage, Bridge& bridge, nb::handle methods);

}  // namespace ravine::binding

// `scale: log`: the methods of a pipeline are put under the transform that takes logarithms.
#pragma once

#include "config/run_file.hpp"
#include "registry/registry.hpp"

namespace ravine::host {

/// The pipeline, with each stretch of methods under that transform. Other transforms and the final
/// check stay outside it, since they speak of the variables as the user wrote them.
Node with_logarithms(Node pipeline, const RunFile& file, Registry& registry, Trees& trees);

}  // namespace ravine::host

// From a finished graph to a model, with all that the graph can tell a stage about itself.
#pragma once

#include <optional>
#include <ravine/model.hpp>
#include <ravine/setup.hpp>

#include "dynamics.hpp"
#include "engine/point_evaluator.hpp"
#include "fitting/fits.hpp"

namespace ravine::formula {

/// `shape` has the variables, the rows and the flags of the goal. The rest of it is filled in here.
Model compile_model(const Setup& setup, Graph graph, const Functions& functions, Shape shape,
                    std::optional<FitSet> fit = {},
                    const std::shared_ptr<const Dynamics>& dynamics = {});

}  // namespace ravine::formula

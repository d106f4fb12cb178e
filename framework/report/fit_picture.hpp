// What a page needs to draw a fit: for each response, the data, the fitted values and the
// residuals.
#pragma once

#include <ravine/plugin.h>

#include <ravine/value.hpp>
#include <span>

namespace ravine::host {

/// `inputs` is the point of `formulas` that has these residuals. With no formulas, only the
/// residuals are drawn.
Value fit_picture(const ravine_problem* formulas, const Vector& inputs,
                  std::span<const double> residuals);
/// The same from the formulas alone, whose inputs may include a model's outputs. Null if their goal
/// is no fit, or has no value there.
Value fit_picture(const ravine_problem& formulas, const Vector& inputs);

/// With both ends.
Vector evenly_spaced(double from, double to, std::size_t count);

}  // namespace ravine::host

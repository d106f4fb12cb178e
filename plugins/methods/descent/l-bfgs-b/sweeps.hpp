// The two passes over the stored vectors, in which a large problem spends most of its time.
#pragma once

#include <array>
#include <span>

#include "numerics/algebra.hpp"

namespace ravine::lbfgsb {

/// Sets products[k][j] to the dot product of rows[k] and vectors[j]. An empty row counts as zero.
void multiply(std::span<const Vector> rows, const std::array<View, 3>& vectors,
              std::span<std::array<double, 3>> products);

/// sum += Σ weights[k] rows[k]
void accumulate(std::span<const Vector> rows, View weights, std::span<double> sum);

}  // namespace ravine::lbfgsb

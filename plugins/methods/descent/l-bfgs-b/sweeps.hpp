// The two passes over the stored vectors, in which a large problem spends most of its time.
#pragma once

#include <array>
#include <span>

#include "numerics/linalg/algebra.hpp"

namespace ravine::lbfgsb {

using Products = std::array<double, 3>;

/// Sets products[k][j] to the dot product of columns[k] and vectors[j]. The columns are those of
/// [Y S], in which a pair that is empty counts as zero.
void multiply(std::span<const Vector> columns, const std::array<View, 3>& vectors,
              std::span<Products> products);

/// sum += Σ weights[k] columns[k]
void accumulate(std::span<const Vector> columns, View weights, std::span<double> sum);

}  // namespace ravine::lbfgsb

// The loops that CVODE spends its time in. SUNDIALS lets a vector bring its own, and Debian's build
// of the library is not optimised.
#pragma once

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <cmath>
#include <span>
#include <utility>

namespace ravine::formula {

/// Sets z[k] = entry(k).
template <class Entry>
void fill_vector(N_Vector z, Entry entry) {
  double* const out = NV_DATA_S(z);
  for (sunindextype k = 0, size = NV_LENGTH_S(z); k < size; ++k) out[k] = entry(k);
}

/// Solves in place for one right side after another, with the LU factors of SUNLinSol_Dense.
inline void solve_factored(SUNMatrix factors, const sunindextype* pivots, std::span<double> sides) {
  const sunindextype n = SM_ROWS_D(factors);
  double* const* const columns = SM_COLS_D(factors);
  for (double* x = sides.data(); x != sides.data() + sides.size(); x += n) {
    for (sunindextype j = 0; j < n; ++j) std::swap(x[j], x[pivots[j]]);
    for (sunindextype j = 0; j < n; ++j) {
      for (sunindextype i = j + 1; i < n; ++i) x[i] -= columns[j][i] * x[j];
    }
    for (sunindextype j = n; j-- > 0;) {
      x[j] /= columns[j][j];
      for (sunindextype i = 0; i < j; ++i) x[i] -= columns[j][i] * x[j];
    }
  }
}

/// For a serial vector, and so for all that are cloned from it.
inline void use_own_kernels(N_Vector vector) {
  static constexpr auto linear_sum = [](double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    fill_vector(
        z, [a, b, xs = NV_DATA_S(x), ys = NV_DATA_S(y)](auto k) { return a * xs[k] + b * ys[k]; });
  };
  auto& ops = *vector->ops;
  ops.nvlinearsum = linear_sum;
  ops.nvconst = [](double c, N_Vector z) { fill_vector(z, [c](auto) { return c; }); };
  ops.nvscale = [](double c, N_Vector x, N_Vector z) {
    fill_vector(z, [c, xs = NV_DATA_S(x)](auto k) { return c * xs[k]; });
  };
  ops.nvscaleaddmulti = [](int count, double* a, N_Vector x, N_Vector* y, N_Vector* z) {
    for (int j = 0; j < count; ++j) linear_sum(a[j], x, 1, y[j], z[j]);
    return 0;
  };
  ops.nvlinearcombination = [](int count, double* c, N_Vector* x, N_Vector z) {
    linear_sum(c[0], x[0], 0, x[0], z);
    for (int j = 1; j < count; ++j) linear_sum(1, z, c[j], x[j], z);
    return 0;
  };
  ops.nvwrmsnorm = [](N_Vector x, N_Vector weights) {
    double sum = 0;
    for (sunindextype k = 0; k < NV_LENGTH_S(x); ++k) {
      const double weighted = NV_Ith_S(x, k) * NV_Ith_S(weights, k);
      sum += weighted * weighted;
    }
    return std::sqrt(sum / static_cast<double>(NV_LENGTH_S(x)));
  };
}

}  // namespace ravine::formula

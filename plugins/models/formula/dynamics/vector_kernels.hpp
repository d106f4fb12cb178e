// The loops that CVODE spends its time in. SUNDIALS lets a vector bring its own, and Debian's build
// of the library is not optimised.
#pragma once

#include <nvector/nvector_serial.h>

#include <cmath>

namespace ravine::formula {

/// Sets z[k] = entry(k).
template <class Entry>
void fill_vector(N_Vector z, Entry entry) {
  double* const out = NV_DATA_S(z);
  for (sunindextype k = 0, size = NV_LENGTH_S(z); k < size; ++k) out[k] = entry(k);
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

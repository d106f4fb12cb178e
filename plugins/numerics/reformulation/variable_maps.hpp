// Smooth, monotone maps x(u) from a new variable u to one of a problem's own.
#pragma once

#include <functional>

namespace ravine {

/// The identity, unless it is given other functions.
struct VariableMap {
  /// x, dx/du and d²x/du².
  struct Image {
    double x;
    double slope;
    double curvature;
  };
  std::function<Image(double u)> to_old = [](double u) { return Image{u, 1, 0}; };
  /// At an end of the range of x, this gives the limit, which may be infinite.
  std::function<double(double x)> to_new = [](double x) { return x; };
  bool is_affine = false;  ///< Only an affine map keeps a function linear or convex.
};

inline VariableMap identity_map() { return {.is_affine = true}; }

/// u = log x
VariableMap logarithm_map();
/// u = x^exponent, for x >= 0.
VariableMap power_map(double exponent);
/// u = tan(πx / 2), for -1 < x < 1.
VariableMap tangent_map();
/// u = x - 1/x, for x > 0. Unlike the logarithm it is straight far from 0, so no step overflows.
VariableMap hyperbola_map();
/// `map`, applied to (x - origin) / unit in place of x.
VariableMap measured_from(double origin, double unit, const VariableMap& map = identity_map());

}  // namespace ravine

#include "numerics/reformulation/variable_maps.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace ravine {

using Image = VariableMap::Image;

VariableMap logarithm_map() {
  return {[](double u) {
            const double x = std::exp(u);
            return Image{x, x, x};
          },
          [](double x) { return std::log(x); }};
}

// In this file the absolute values turn -0, whose reciprocal is minus infinity, into 0.
VariableMap power_map(double exponent) {
  const double root = 1 / exponent;
  return {[root](double u) {
            return Image{std::pow(u, root), root * std::pow(u, root - 1),
                         root == 1 ? 0 : root * (root - 1) * std::pow(u, root - 2)};
          },
          [exponent](double x) { return std::pow(std::abs(x), exponent); }};
}

VariableMap tangent_map() {
  constexpr double quarter_turn = std::numbers::pi / 2;
  return {[](double u) {
            const double flattening = 1 / (1 + u * u);
            const double slope = flattening / quarter_turn;
            return Image{std::atan(u) / quarter_turn, slope, -2 * u * flattening * slope};
          },
          [](double x) {
            if (std::abs(x) >= 1) return x * std::numeric_limits<double>::infinity();
            return std::tan(quarter_turn * x);
          }};
}

VariableMap hyperbola_map() {
  return {[](double u) {
            const double root = std::hypot(u, 2.0);
            const double x = u > 0 ? (u + root) / 2 : 2 / (root - u);  // Neither form cancels.
            return Image{x, x / root, 2 / (root * root * root)};
          },
          [](double x) { return x - 1 / std::abs(x); }};
}

VariableMap measured_from(double origin, double unit, const VariableMap& map) {
  return {[=](double u) {
            const Image image = map.to_old(u);
            return Image{origin + unit * image.x, unit * image.slope, unit * image.curvature};
          },
          [=](double x) { return map.to_new((x - origin) / unit); }, map.is_affine};
}

}  // namespace ravine

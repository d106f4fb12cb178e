// A can of radius r and height h: the least metal that holds a given volume.
#include <numbers>
#include <ravine/plugin.hpp>

namespace {

using namespace ravine;
using std::numbers::pi;

Model can(const Setup& setup) {
  const double volume = setup.option("volume").number();
  Shape shape;
  shape.variables = {{"r", 1, 20}, {"h", 1, 40}};
  shape.constraints = {{"holds"}};
  shape.flags = RAVINE_GRADIENTS | RAVINE_CONCURRENT;

  return Model::pointwise(shape, [volume](const Call& call) {
    const double r = call.x[0];
    const double h = call.x[1];
    call.objective = 2 * pi * r * (r + h);
    call.constraints[0] = 1 - pi * r * r * h / volume;  // It holds where this is <= 0.
    if (!call.gradient.empty()) {
      call.gradient[0] = 2 * pi * (2 * r + h);
      call.gradient[1] = 2 * pi * r;
    }
    if (!call.constraint_jacobian.empty()) {
      call.constraint_jacobian[0] = -2 * pi * r * h / volume;
      call.constraint_jacobian[1] = -pi * r * r / volume;
    }
  });
}

}  // namespace

RAVINE_MODEL("my-model", can)

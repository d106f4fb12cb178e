#include <chrono>
#include <ravine/plugin.hpp>
#include <thread>

#include "../rosenbrock.hpp"

namespace {

ravine::Model delay(const ravine::Setup& setup) {
  ravine::Shape shape;
  shape.add_vector({.name = "x", .lower = -5, .upper = 10}, 10);
  shape.flags = RAVINE_CONCURRENT;
  const std::chrono::duration<double> pause(setup.option("seconds").number());
  const bool is_busy = setup.option("busy").flag();
  return ravine::Model::pointwise(shape, [=](const ravine::Call& call) {
    const auto end = std::chrono::steady_clock::now() + pause;
    if (!is_busy) std::this_thread::sleep_until(end);
    while (std::chrono::steady_clock::now() < end) {
    }
    call.objective = ravine::bench::rosenbrock(call.x);
  });
}

}  // namespace

RAVINE_MODEL("delay", delay)

// The can of least metal that holds 330 cm³.
#include <iostream>
#include <numbers>
#include <ravine/ravine.hpp>

int main() {
  using ravine::Values;
  using std::numbers::pi;

  ravine::Definition can;
  can.variable({"r", 1, 20}).variable({"h", 1, 40});
  can.minimize([](Values x) { return 2 * pi * x[0] * (x[0] + x[1]); });
  can.inequality("holds", [](Values x) { return 330 - pi * x[0] * x[0] * x[1]; });

  const ravine::Result result = ravine::Solver(can).pipeline("sqp").run();
  std::cout << "area " << result.objective << " at r = " << result["r"] << '\n';
  return ravine::exit_code(result.status);
}

// The input is a byte that picks how an output is found, then what a program printed. Either the
// reader refuses it with a reason, or every number that it has read is finite.
#include <cmath>
#include <cstdlib>
#include <ravine/value.hpp>

#include "models/command/outputs.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ravine;
  if (size == 0) return 0;
  const auto choice = static_cast<unsigned char>(data[0]);
  const Value name = "f";
  Value spec = choice % 3 == 0   ? Value::map({{"after", "F"}})
               : choice % 3 == 1 ? Value::map({{"regex", "F=(\\S*)|G"}})
                                 : Value::map({{"json", "f.0"}});
  if (choice / 3 % 2 == 1) spec.set("occurrence", "first");
  const command::Output output = command::read_output(Node(detail::ValueNode(name).raw()),
                                                      Node(detail::ValueNode(spec).raw()));

  Vector numbers(1 + choice / 6U % 3U, not_a_number);
  try {
    output.read({data + 1, size - 1}, numbers);
  } catch (const std::runtime_error&) {
    return 0;
  }
  for (const double number : numbers) {
    if (!std::isfinite(number)) std::abort();
  }
  return 0;
}

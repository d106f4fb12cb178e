// The input is a byte that picks the `fit`'s keys, then a table. Either the model refuses it with a
// reason, or every number that it has read is finite.
#include <cstdlib>

#include "plugins/models/formula/bare_host.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ravine;
  if (size == 0) return 0;
  const auto choice = static_cast<unsigned char>(data[0]);
  Value fit = Value::map({{"data", "table"}, {"formula", "0*a == min(t, y)"}});
  if (choice % 4 == 1) fit.set("columns", test::list_of({"t", "y"}));
  if (choice % 4 == 2) fit.set("columns", Value::map({{"t", 3}}));
  if (choice / 4 % 4 == 1) fit.set("decimal", "comma");
  if (choice / 4 % 4 == 2) fit.set("decimal", "point");
  if (choice / 16 % 4 == 1) fit.set("lines", Vector{3, 6});
  if (choice / 16 % 4 == 2) fit.set("where", "t > 1");
  if (choice / 64 == 1) fit.set("dates", "month-first");

  const test::BareModel model(*ravine_plugin_entry(), Value::map({{"fit", fit}}), {"a"},
                              std::string(data + 1, size - 1));
  if (static_cast<bool>(model) != model.complaints.empty()) std::abort();
  if (!model) return 0;
  for (const double residual : model.at({1}).residuals) {
    if (!std::isfinite(residual)) std::abort();
  }
  return 0;
}

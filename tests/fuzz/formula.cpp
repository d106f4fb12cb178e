// The input's lines are a formula, a key and its `let`, and a constraint. Either the model refuses
// them with a reason, or it gives a point the same answer alone and in a batch.
#include <cstdlib>
#include <sstream>

#include "plugins/models/formula/bare_host.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ravine;
  std::istringstream input(std::string(data, size));
  Value problem = Value::map({{"constants", Value::map({{"n", 3}, {"c", Vector{1, 0, -2}}})}});
  std::string line;
  std::string key;
  if (std::getline(input, line)) problem.set("minimize", line);
  if (std::getline(input, key) && std::getline(input, line)) {
    problem.set("let", Value::map({{key.c_str(), line}}));
  }
  if (std::getline(input, line)) problem.set("subject_to", test::list_of({line}));

  const test::BareModel model(*ravine_plugin_entry(), problem, {"x[1]", "x[2]", "x[3]", "y"});
  if (static_cast<bool>(model) != model.complaints.empty()) std::abort();
  if (!model) return 0;
  const Vector x{0.5, 0, -2, 1};
  const Point alone = model.at(x, test::all_derivatives);
  const Point among = model.evaluate(std::vector<Vector>(5, x)).back();
  if (alone.failed != among.failed) std::abort();
  if (!alone.failed && alone.objective != among.objective) std::abort();
  return 0;
}

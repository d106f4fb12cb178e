// The formula model by itself, beside muParser.
#include <fmt/format.h>
#include <muParser.h>

#include <ravine/random.hpp>

#include "bench.hpp"
#include "plugins/models/formula/plugin.hpp"

namespace ravine::bench {

void bench_formulas() {
  constexpr std::size_t n = 10;
  constexpr std::size_t points = 256;
  constexpr int repeats = 500;
  Random random(1);
  Vector xs(points * n);
  for (double& x : xs) x = random.uniform(-2, 2);

  const test::BareModel model(
      test::formula_plugin(),
      Value::map({{"minimize", "sum(i = 1..9, 100*(x[i + 1] - x[i]^2)^2 + (x[i] - 1)^2)"}}),
      test::vector_x(n));
  Vector values(points);
  Vector gradients(points * n);
  std::vector<std::int32_t> status(points);
  const auto ours = [&](std::size_t at_once, bool with_gradient) {
    return [&, at_once, with_gradient] {
      ravine_batch batch{};
      batch.size = sizeof batch;
      batch.count = at_once;
      batch.status = status.data();
      batch.gradient = with_gradient ? gradients.data() : nullptr;
      return seconds_of([&] {
               for (std::size_t k = 0; k < repeats * points; k += at_once) {
                 batch.x = &xs[k % points * n];
                 batch.objective = &values[k % points];
                 model.raw().evaluate(&model.raw(), &batch);
               }
             }) /
             (repeats * points);
    };
  };

  mu::Parser parser;
  Vector x(n);
  std::string text = "0";
  for (std::size_t i = 0; i < n; ++i) parser.DefineVar(fmt::format("x{}", i), &x[i]);
  for (std::size_t i = 0; i + 1 < n; ++i)
    text += fmt::format(" + 100*(x{1} - x{0}^2)^2 + (x{0} - 1)^2", i, i + 1);
  parser.SetExpr(text);
  double last = 0;
  const auto theirs = [&] {
    return seconds_of([&] {
             for (std::size_t k = 0; k < repeats * points; ++k) {
               std::copy_n(&xs[k % points * n], n, x.begin());
               last = parser.Eval();
             }
           }) /
           (repeats * points);
  };

  print_ratio("a formula's value, n = 10, in batches", "muParser",
              race(ours(points, false), theirs));
  print_ratio("the same, one point at a time", "muParser", race(ours(1, false), theirs));
  if (std::abs(last / values.back() - 1) > 1e-12)
    throw std::runtime_error("the two formulas differ");
  print_ratio("a formula's gradient", "its own value",
              race(ours(points, true), ours(points, false)));
}

}  // namespace ravine::bench

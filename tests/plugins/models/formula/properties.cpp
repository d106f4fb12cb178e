// What must hold for any problem, tried on seeded random ones.
#include <bit>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstdlib>
#include <ravine/text.hpp>
#include <thread>

#include "plugin.hpp"

namespace {
thread_local std::size_t allocations = 0;
}

// These serve the plugin too, so its allocations are counted.
void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes + (bytes == 0 ? 1 : 0))) return memory;
  throw std::bad_alloc();
}
void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept { return std::malloc(bytes); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace ravine::test {
namespace {

/// Every number of a point, as bits.
std::vector<std::uint64_t> bits(const Point& p) {
  std::vector<std::uint64_t> all{p.failed};
  if (p.failed) return all;
  for (const std::span<const double> part :
       std::initializer_list<std::span<const double>>{{&p.objective, 1},
                                                      p.constraints,
                                                      p.residuals,
                                                      p.gradient,
                                                      p.constraint_jacobian.entries(),
                                                      p.residual_jacobian.entries(),
                                                      p.hessian.entries()}) {
    for (const double x : part) all.push_back(std::bit_cast<std::uint64_t>(x));
  }
  return all;
}

/// Formulas in x[1..3], from templates that keep each function inside its domain.
std::string random_formula(Random& random, int depth) {
  static const std::vector<std::string> forms{"(@ + @)",
                                              "(@ - @)",
                                              "@*@",
                                              "@/(2 + sin(@))",
                                              "(-@)",
                                              "(@)^2",
                                              "(@/2)^3",
                                              "(2 + cos(@))^-2",
                                              "(1 + @^2)^0.3",
                                              "(2 + sin(@))^cos(@)",
                                              "2^tanh(@)",
                                              "sqrt(1 + @^2)",
                                              "exp(sin(@))",
                                              "log(1 + @^2)",
                                              "log10(2 + cos(@))",
                                              "tan(sin(@))",
                                              "asin(sin(@)/2)",
                                              "acos(tanh(@)/2)",
                                              "atan(@)",
                                              "atan2(@, 2 + sin(@))",
                                              "sinh(cos(@))",
                                              "cosh(erf(@))",
                                              "abs(@)",
                                              "min(@, @)",
                                              "max(@, @, @)",
                                              "if(@ < @, @, @)",
                                              "if(@ > 0 and not @ >= 1 or @ <= -1, @, @)",
                                              "sign(@)*@",
                                              "(floor(@) + ceil(@) - round(@))*@",
                                              "sum(i = 1..3, x[i]*@)/3",
                                              "prod(i = 1..2, sin(x[i + 1] + @))"};
  if (depth == 0) {
    return random.uniform() < 0.25 ? show(random.uniform(0.1, 2))
                                   : "x[" + std::to_string(1 + random.index(3)) + ']';
  }
  std::string text;
  for (const char c : forms[random.index(forms.size())]) {
    const auto below = static_cast<int>(random.index(static_cast<std::size_t>(depth)));
    text += c == '@' ? '(' + random_formula(random, below) + ')' : std::string(1, c);
  }
  return text;
}

/// With few or many constraints, so that Jacobians are swept in both directions.
Value random_problem(Random& random) {
  Value problem = Value::map({{"let", Value::map({{"s", random_formula(random, 3)}})}});
  const auto formulas = [&](std::size_t count, const char* ending) {
    Value list = Value::list();
    while (count-- > 0) list.add(random_formula(random, 3) + " + sin(s)" + ending);
    return list;
  };
  problem.set("subject_to", formulas(random.index(7), " <= 1"));
  const double kind = random.uniform();
  if (kind < 0.4) {
    problem.set("maximize", random_formula(random, 4));
  } else if (kind < 0.7) {
    problem.set("residuals", formulas(1 + random.index(6), ""));
  } else {
    const char* losses[] = {"squares", "huber", "soft-l1", "cauchy"};
    const std::string model = "y == " + random_formula(random, 3) + "*sin(s*t)";
    problem.set("fit", Value::map({{"data", "table"},
                                   {"formula", model},
                                   {"sigma", "1 + t^2"},
                                   {"loss", losses[random.index(4)]}}));
  }
  return problem;
}

std::string random_table(Random& random) {
  std::string table = "t,y\n";
  for (std::size_t rows = 1 + random.index(150); rows > 0; --rows) {
    table += show(random.uniform(-1, 1)) + ',' + show(random.uniform(-3, 3)) + '\n';
  }
  return table;
}

Vector random_vector(Random& random, std::size_t size) {
  Vector x(size);
  for (double& entry : x) entry = random.uniform(-1.5, 1.5);
  return x;
}

/// The values, then the gradient of the weighted sum: all that has a derivative to compare.
Vector differentiable(const Point& p, const Vector& weights) {
  Vector all{p.objective};
  all.insert(all.end(), p.constraints.begin(), p.constraints.end());
  all.insert(all.end(), p.residuals.begin(), p.residuals.end());
  for (std::size_t i = 0; i < p.x.size(); ++i) {
    double sum = weights[0] * p.gradient[i];
    for (std::size_t j = 0; j < p.constraints.size(); ++j) {
      sum += weights[1 + j] * p.constraint_jacobian(j, i);
    }
    all.push_back(sum);
  }
  return all;
}

Vector slopes_in(const Point& p, std::size_t i) {
  Vector all{p.gradient[i]};
  for (const Matrix* matrix : {&p.constraint_jacobian, &p.residual_jacobian, &p.hessian}) {
    for (std::size_t row = 0; row < matrix->rows(); ++row) all.push_back((*matrix)(row, i));
  }
  return all;
}

}  // namespace

TEST_CASE("the derivatives of random problems agree with differences") {
  Random random(20);
  std::size_t compared = 0;
  std::size_t near_a_kink = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const BareModel model(formula_plugin(), random_problem(random), vector_x(3),
                          random_table(random));
    const Vector weights = random_vector(random, 1 + model.raw().constraint_count);
    const Point point = model.at(random_vector(random, 3), all_derivatives, weights);
    CAPTURE(trial);
    REQUIRE_FALSE(point.failed);
    for (std::size_t i = 0; i < 3; ++i) {
      constexpr double step = 1e-6;
      const auto moved = [&](double by) {
        Vector x = point.x;
        x[i] += by;
        return differentiable(model.at(x, first_derivatives), weights);
      };
      const Vector here = differentiable(point, weights);
      const Vector ahead = moved(step);
      const Vector behind = moved(-step);
      const Vector exact = slopes_in(point, i);
      for (std::size_t k = 0; k < exact.size(); ++k, ++compared) {
        const double central = (ahead[k] - behind[k]) / (2 * step);
        const double size = 1 + std::abs(here[k]) + std::abs(central);
        if (std::abs(ahead[k] - 2 * here[k] + behind[k]) > 1e-3 * step * size) {
          ++near_a_kink;
        } else if (!(std::abs(central - exact[k]) <= 1e-6 * size)) {
          FAIL("entry " << k << " in x[" << i + 1 << "] is " << exact[k] << ", not " << central);
        }
      }
    }
  }
  CHECK(near_a_kink < compared / 1000);
}

TEST_CASE("a point has the same bits alone, in any batch, on any thread, whatever is asked") {
  Random random(21);
  for (int trial = 0; trial < 200; ++trial) {
    const BareModel model(formula_plugin(), random_problem(random), vector_x(3),
                          random_table(random));
    std::vector<Vector> xs(2 + random.index(trial % 10 == 0 ? 300 : 20));
    for (Vector& x : xs) x = random_vector(random, 3);
    std::vector<std::vector<Point>> batches(3);
    {
      std::vector<std::jthread> threads;
      threads.reserve(batches.size());
      for (auto& batch : batches) {
        threads.emplace_back([&] { batch = model.evaluate(xs, all_derivatives); });
      }
    }
    const std::vector<Point> values = model.evaluate(xs);
    CAPTURE(trial);
    for (std::size_t p = 0; p < xs.size(); ++p) {
      const Point alone = model.at(xs[p], all_derivatives);
      for (const auto& batch : batches) REQUIRE(bits(batch[p]) == bits(alone));
      REQUIRE(values[p].objective == alone.objective);
      REQUIRE(bits(values[p]) == bits(model.at(xs[p])));
    }
  }
}

TEST_CASE("only the first call allocates") {
  Random random(22);
  for (int trial = 0; trial < 20; ++trial) {
    const BareModel model(formula_plugin(), random_problem(random), vector_x(3), "t,y\n1,2\n");
    const Problem problem(&model.raw(), 0);
    const Vector weights(1 + problem.constraint_count(), 1);
    Point point = problem.evaluate(random_vector(random, 3));
    const auto count_in_call = [&] {
      const std::size_t before = allocations;
      problem.update(point, all_derivatives, weights);
      return allocations - before;
    };
    CHECK(count_in_call() > 20);  // More than the point's own arrays: the plugin is being counted.
    CHECK(count_in_call() == 0);
  }
}

}  // namespace ravine::test

// The models that `surrogate` searches on.
#include "numerics/surrogates/gaussian_process.hpp"

#include <cmath>
#include <functional>
#include <ravine/random.hpp>

#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

Vector random_pair(Random& random) { return {random.uniform(), random.uniform()}; }

GaussianProcess process_of(const std::function<double(View)>& function, std::size_t count,
                           Random& random, double bend = 0) {
  Matrix sites(count, 2);
  Matrix values(count, 1);
  for (std::size_t i = 0; i < count; ++i) {
    std::ranges::copy(random_pair(random), sites.row(i).begin());
    values(i, 0) = function(sites.row(i));
  }
  GaussianProcess process({{bend, bend}});
  for (int round = 0; round < 4; ++round) process.fit(sites, values, 8);
  return process;
}

double wavy(View u) { return std::sin(3 * u[0]) + u[0] * u[1] * u[1]; }

}  // namespace

TEST_CASE("a Gaussian process predicts a smooth function, and knows about how well") {
  Random random(static_cast<std::uint64_t>(each_seed()));
  const GaussianProcess process = process_of(wavy, 30, random);
  for (int trial = 0; trial < 10; ++trial) {
    const Vector site = random_pair(random);
    const Prediction p = process.predict(site, {.deviation = true});
    CHECK_THAT(process.unwarped(p.mean[0]), near(wavy(site), 0.01));
    CHECK_THAT(p.mean[0], near(process.warped(wavy(site)), 5 * p.deviation));
  }
}

TEST_CASE("a Gaussian process learns a steep power law from a few points") {
  Random random(static_cast<std::uint64_t>(each_seed()));
  const auto stress = [](View u) { return 1 / ((1 + 4 * u[0]) * std::pow(1 + 4 * u[1], 2)); };
  const GaussianProcess process = process_of(stress, 16, random, std::log(5));
  const Vector site{0.3, 0.4};
  CHECK_THAT(process.unwarped(process.predict(site, {}).mean[0]) / stress(site), near(1, 0.01));
}

TEST_CASE("a Gaussian process finds noise that it was not told of") {
  Random random(static_cast<std::uint64_t>(each_seed()));
  const GaussianProcess process =
      process_of([&](View u) { return u[0] + u[1] + 0.01 * random.normal(); }, 50, random);
  const double middle = process.warped(1);
  CHECK_THAT(process.unwarped(middle + process.noise()) - 1, near(0.01, 0.004));
}

TEST_CASE("a Gaussian process has the gradients of its mean and deviation, and can expect a call") {
  Random random(1);
  GaussianProcess process = process_of(wavy, 8, random, 1);
  const Vector site{0.37, 0.61};
  const Prediction p = process.predict(site, {true, true});
  for (std::size_t i = 0; i < 2; ++i) {
    Vector up = site;
    Vector down = site;
    up[i] += 1e-4;
    down[i] -= 1e-4;
    const Prediction above = process.predict(up, {.deviation = true});
    const Prediction below = process.predict(down, {.deviation = true});
    CHECK_THAT(p.jacobian(0, i), near((above.mean[0] - below.mean[0]) / 2e-4, 1e-5));
    CHECK_THAT(p.deviation_gradient[i], near((above.deviation - below.deviation) / 2e-4, 1e-5));
  }
  process.expect(site);
  const Prediction after = process.predict(site, {.deviation = true});
  CHECK_THAT(after.mean[0], near(p.mean[0], 1e-12));
  CHECK(after.deviation < p.deviation / 10);
}

}  // namespace ravine::test

// SHADE's memory of the scale factors F and crossover rates CR that have made better points.
#pragma once

#include <algorithm>
#include <array>
#include <ravine/random.hpp>

namespace ravine {

struct Controls {
  double factor = 0.5;     ///< F
  double crossover = 0.7;  ///< CR
};

class SuccessHistory {
 public:
  /// F from a Cauchy and CR from a normal distribution, around a remembered pair.
  Controls draw(Random& random) const {
    constexpr double scatter = 0.1;
    const Controls& centre = memory_[random.index(memory_.size())];
    double factor = 0;
    while (factor <= 0) factor = centre.factor + scatter * cauchy(random);
    return {std::min(factor, 1.0),
            std::clamp(centre.crossover + scatter * random.normal(), 0.0, 1.0)};
  }

  void reward(const Controls& controls, double gain) {
    factors_.add(controls.factor, gain);
    crossovers_.add(controls.crossover, gain);
  }

  /// Ends a generation: the means of its successes replace the oldest pair.
  void learn() {
    if (factors_.is_known() && crossovers_.is_known()) {
      memory_[oldest_] = {factors_.mean(), crossovers_.mean()};
      // The last pair stays, as in jSO: without it CR sinks for good, and valleys stop the search.
      oldest_ = (oldest_ + 1) % (memory_.size() - 1);
    }
    factors_ = crossovers_ = {};
  }

 private:
  /// Σwx² / Σwx leans to large values, against the ease with which small steps succeed.
  struct LehmerMean {
    void add(double x, double weight) {
      squares += weight * x * x;
      sum += weight * x;
    }
    bool is_known() const { return std::isnormal(sum); }
    double mean() const { return squares / sum; }

    double squares = 0;
    double sum = 0;
  };

  /// The slope of a random point of the half disc, which is cheaper than a tangent.
  static double cauchy(Random& random) {
    for (;;) {
      const double across = 1 - random.uniform();
      const double up = random.uniform(-1, 1);
      if (across * across + up * up <= 1) return up / across;
    }
  }

  std::array<Controls, 6> memory_{{{}, {}, {}, {}, {}, {0.9, 0.9}}};
  std::size_t oldest_ = 0;
  LehmerMean factors_;
  LehmerMean crossovers_;
};

}  // namespace ravine

// How variables and constants scatter about their nominal values.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/reformulation/partition.hpp"

namespace ravine {

/// One manufactured item. Its value of variable i is factors[i] · nominal + shifts[i], so the same
/// draw serves every design.
struct Draw {
  Vector factors;
  Vector shifts;

  Vector applied_to(const Vector& nominal) const;
};

class Scatter {
 public:
  /// Reads the stage's option `scatter`.
  explicit Scatter(const Stage& stage);

  /// The constants are its inner variables: they scatter, but are not designed.
  Partition partition(const Problem& problem) const { return {problem, constants_}; }
  Draw draw(Random& random) const;

 private:
  enum class Law { normal, uniform, lognormal };
  struct Spread {
    std::size_t variable = 0;
    Law law = Law::normal;
    double width = 0;
    bool relative = false;
  };

  static Spread read_spread(Node node);

  std::size_t size_;
  std::vector<Spread> spreads_;
  Indices constants_;
};

}  // namespace ravine

// One run of CMA-ES, from a start to its convergence.
#pragma once

#include <optional>
#include <ravine/stage.hpp>

#include "distribution.hpp"
#include "folding.hpp"
#include "history.hpp"

namespace ravine {

struct Launch {
  Vector x;
  double step = 0;  ///< In widths of the search box.
  std::size_t population = 0;
};

class Evolution {
 public:
  /// `rival` is the best value of earlier runs: one that settles well above it is cut short.
  Evolution(Stage& stage, const Folding& folding, const Launch& launch, const Fitness& rival);

  /// Samples, ranks and adapts once. Returns why the run is over, if it is.
  std::optional<Ending> advance();

  /// The best point of this run. Under noise: the mean, with the typical value around it.
  Candidate answer() const;
  /// Under noise: whether the answer is now as good as the rival's.
  bool matches_rival() const;
  /// The largest standard deviation.
  double step() const;

 private:
  void rank();
  void limit_step();
  std::optional<Ending> reason_to_stop() const;
  bool steps_are_tiny() const;
  const Fitness& ranked(std::size_t place) const { return generation_.fitness[order_[place]]; }

  Stage& stage_;
  const Folding& folding_;
  Fitness rival_;
  bool noisy_;
  double tolerance_;
  Distribution distribution_;
  Generation generation_;
  History history_;
  std::vector<std::size_t> order_;
  Vector best_x_;
  Fitness best_;
};

}  // namespace ravine

// Where to begin a search again.
#pragma once

#include <optional>
#include <ravine/stage.hpp>
#include <string_view>

#include "numerics/sampling/sampler.hpp"

namespace ravine {

/// It draws within the bounds that the constraints imply, which it finds when they are first
/// needed.
class StartGenerator {
 public:
  /// Where a bound is missing, it looks `radius` magnitudes from the stage's start. `design` is
  /// that of a Sampler.
  StartGenerator(Stage& stage, double radius, std::string_view design)
      : stage_(stage), problem_(stage.problem()), radius_(radius), design_(design) {}

  /// Points all over the box.
  std::vector<Vector> anywhere(std::size_t count);
  /// A hop from `x`. As the size of the basins is not known, each hop draws its own scale.
  Candidate near(Vector x);
  /// The restart with this number, of several kinds that take turns, from the stage's start and
  /// the best point so far.
  Vector in_turn(std::size_t number, View best);

 private:
  const Bounds& bounds();
  const SearchBox& box();
  double at_share(std::size_t i, double reach, double share);
  Vector scatter(std::size_t count);
  Vector rescale(Vector x, double spread);
  Vector shake(Vector x, double reach);
  Vector opposite(Vector x);
  Vector of_kind(std::size_t number, View best);

  Stage& stage_;
  const Problem& problem_;
  double radius_;
  std::string_view design_;
  std::optional<Bounds> bounds_;
  std::optional<SearchBox> box_;
  std::optional<Sampler> sampler_;
};

}  // namespace ravine

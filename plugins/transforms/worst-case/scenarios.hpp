// The problem with each function held at only a few settings of the parameters.
#pragma once

#include "adversary.hpp"

namespace ravine {

class Scenarios {
 public:
  Scenarios(const Problem& problem, const Parameters& parameters)
      : problem_(problem), parameters_(parameters) {}

  /// Holds a function, numbered as in adversary.hpp, at one more setting. False if it did already.
  bool add(std::size_t function, const Vector& setting);
  const std::vector<Vector>& settings() const { return settings_; }

  /// Runs the stage's `pipeline` from `design`, and its `finish` if the objective has a kink.
  Outcome solve(const Stage& stage, Vector design, bool verify) const;
  /// The largest objective among its settings. NaN if one fails.
  double objective_at(const Vector& design) const;

 private:
  struct Case {
    std::size_t function = 0;
    std::size_t setting = 0;
    bool operator==(const Case&) const = default;
  };

  Model model() const;
  void fill(const Call& call, std::span<const Point> points) const;

  const Problem& problem_;
  const Parameters& parameters_;
  std::vector<Vector> settings_;
  std::vector<Case> objectives_;
  std::vector<Case> constraints_;
};

}  // namespace ravine

// A trust-region search on the models, down into one basin.
#pragma once

#include "archive.hpp"

namespace ravine::surrogate {

class ModelDescent {
 public:
  /// It begins at the best of the samples `members`, and only its own calls join them.
  ModelDescent(Archive& archive, std::vector<std::size_t> members, double radius);

  /// Adds up to `count` sites to those pending. False, with none added, once the models promise no
  /// gain above `tolerance`. `rounds_left` tells it when to make sure of a feasible point.
  bool propose(std::size_t count, double tolerance, std::size_t rounds_left, Random& random);
  /// Takes in the samples from `first` on, which begin with those that it proposed.
  void learn(std::size_t first);
  /// Lets it go on to a finer tolerance.
  void resume() {
    quiet_rounds_ = 0;
    idle_calls_ = 0;
  }

  std::size_t centre() const { return centre_; }
  const Sample& best() const { return archive_.samples[centre_]; }
  double radius() const { return radius_; }
  const std::vector<std::size_t>& members() const { return members_; }

 private:
  void choose_centre();
  Vector step(double radius, double optimism, Random& random) const;
  double promised_gain(View site, double optimism) const;
  void weigh_feasibility(View site);
  bool lacks_feasible_point() const;
  bool is_stuck(std::size_t batch) const;
  std::optional<Vector> leading_site(bool is_closing, Random& random);
  void fill_batch(std::size_t count, Random& random);
  void resize_region(double length);

  Archive& archive_;
  ProblemModels models_;
  std::vector<std::size_t> members_;
  std::size_t centre_ = 0;
  double radius_;
  double caution_ = 1;  ///< The deviations that a step leaves to each limit.
  double tolerance_ = 0;
  double promised_ = 0;
  bool has_gained_ = true;      ///< In the last round.
  int quiet_rounds_ = 0;        ///< Rounds in a row in which no gain was promised or found.
  std::size_t idle_calls_ = 0;  ///< Since the last gain above the tolerance.
  bool wants_feasible_ = false;
};

}  // namespace ravine::surrogate

// One run of differential evolution: a population, and how it breeds.
#pragma once

#include <optional>
#include <ravine/stage.hpp>
#include <vector>

#include "constraint_ranking.hpp"
#include "genes.hpp"
#include "success_history.hpp"

namespace ravine {

class Population {
 public:
  /// Evaluates a Latin hypercube of `size` points, with `seeds` in place of its first few.
  Population(Stage& stage, const Genes& genes, std::size_t size, std::span<const Candidate> seeds);

  /// Gives each member one trial. Returns why the run is over, if it is.
  std::optional<Ending> advance();
  /// The best member. Its violation is the scaled sum.
  Candidate best() const;

 private:
  const Generation& populate(std::span<const Candidate> seeds);
  void evaluate_trials();
  void measure_members_again();
  void breed(std::size_t k, Random& random);
  void select();
  void find_leaders();
  void draw_in_failed_members();
  std::optional<Ending> reason_to_stop() const;
  bool has_collapsed() const;

  Stage& stage_;
  const Genes& genes_;
  std::size_t size_;
  double tolerance_;
  Matrix trial_genes_;
  Generation trials_;
  std::vector<Controls> controls_;
  ConstraintRanking ranking_;
  SuccessHistory history_;

  /// The members' genes, and after them the archive: members that were lately displaced.
  Matrix pool_;
  std::size_t archived_ = 0;
  std::vector<Fitness> fitness_;
  std::vector<std::size_t> order_;  ///< The best member, the other leaders, and the rest.
  std::size_t leader_count_;
  Fitness record_;                    ///< The best that a leader has had.
  std::size_t idle_generations_ = 0;  ///< Since it was set.
};

}  // namespace ravine

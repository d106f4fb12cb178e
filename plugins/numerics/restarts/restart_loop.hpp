// The loop that `restart`, `repeat` and `multistart` share: search from one start after another,
// until the searches stop bringing news.
#pragma once

#include <cstdint>
#include <ravine/stage.hpp>

#include "numerics/restarts/same_minimum.hpp"
#include "numerics/restarts/start_generator.hpp"

namespace ravine {

/// A stage derives from it, and says where its searches begin and what it makes of their ends.
class RestartLoop {
 public:
  virtual ~RestartLoop() = default;

 protected:
  /// `radius` and `design` are for the StartGenerator, and `separation` for SameMinimum.
  RestartLoop(Stage& stage, double radius, std::string_view design, double separation);

  enum class Reason {
    settled,    ///< `next_round` has no more searches.
    all_done,   ///< The most searches have been made.
    fruitless,  ///< The patience is used up, or the searches meet only known points.
  };
  /// `patience` is how many searches in a row may bring no news. It may be infinite.
  Reason run_rounds(double patience, std::size_t most_searches = SIZE_MAX);

  /// The searches to run next, side by side: at most `most` of them, and none to end the loop.
  virtual std::vector<Job> next_round(std::size_t most) = 0;
  /// Takes the end of a search, and calls `note_news` or `note_no_news`.
  virtual void record(const Job& search) = 0;
  /// The stage must end, in the middle of this round.
  virtual void record_cut_short(const std::vector<Job>& /*round*/) {}

  /// A run of the stage's option `pipeline`.
  Job search_from(std::vector<Candidate> starts) const;
  /// A round of that one search.
  static std::vector<Job> only(Job search);
  /// The objective where `search` began, which the host still knows. It is noted as a height.
  double note_start_of(const Job& search);

  void note_news() { fruitless_ = 0; }
  void note_no_news(double weight = 1) { fruitless_ += weight; }
  double fruitless() const { return fruitless_; }
  /// Those that have been recorded.
  std::size_t searches() const { return searches_; }

  Stage& stage_;
  const Problem& problem_;
  StartGenerator starts_;
  SameMinimum same_;

 private:
  std::size_t searches_ = 0;
  double fruitless_ = 0;
};

}  // namespace ravine

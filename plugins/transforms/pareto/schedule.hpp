// Shares the calls among the moves, by what each has lately added to the front for its cost.
#pragma once

#include <functional>
#include <ravine/point.hpp>
#include <vector>

namespace ravine::fronts {

struct Move {
  const char* name;
  std::function<void()> make;
  double price;  ///< A dear move waits until its share has come to half of this.
  std::function<bool()> is_open;
  bool explores = false;  ///< It seldom gains, but then it may find a whole piece of the front.

  double spent = 0;  ///< In all.
  // These two fade as the search goes on.
  double recent_gain = 0;
  double recent_cost = 0;
  double credit = 0;  ///< Its share of the calls so far, less what it has spent.
};

class Schedule {
 public:
  void add(Move move) { moves_.push_back(std::move(move)); }
  /// The open move that will be the first to have earned its price. One must be open.
  Move& next();
  /// `cost` is positive.
  void record(Move& made, double cost, double gain);

 private:
  Vector shares() const;

  std::vector<Move> moves_;
  double clock_ = 0;
};

}  // namespace ravine::fronts

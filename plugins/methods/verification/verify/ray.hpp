// Following a way down, to learn how much it gains and where it leads.
#pragma once

#include "examined_point.hpp"

namespace ravine::verdict {

/// In rising order of weight: a later course overrules an earlier one.
enum class Course {
  turns,       ///< It rises again, or there was no way down.
  ends,        ///< At a bound, or on a level floor.
  recedes,     ///< It falls ever more slowly, and has no lowest point.
  bottomless,  ///< It falls without limit as the variables grow.
  pole,        ///< It falls without limit towards a point.
};

/// The points x + t direction, t > 0, each brought back to the constraints.
class Ray {
 public:
  Ray(ExaminedPoint& here, Vector direction, Hold hold = {})
      : here_(here), direction_(std::move(direction)), hold_(std::move(hold)) {}

  Trial at(double t) { return here_.attempt(here_.displaced(direction_, t), hold_); }
  /// Goes on from `trial`, a gain at t, for as long as the objective falls.
  Course follow(double t, const Trial& trial);
  /// Whether the examined point, being lower than the points at t and -t, sits on a pole between
  /// them.
  Course examine_pit(double t);
  double best_gain() const { return best_gain_; }

 private:
  struct Station {
    Vector x;  ///< Before it was brought back to the constraints.
    double objective = infinity;
  };

  Station visit(Vector x);
  bool is_unlimited() const;
  Course close_in(Station behind, Station lowest, Station ahead);
  bool is_pole(const Station& lowest, double width);

  ExaminedPoint& here_;
  Vector direction_;
  Hold hold_;
  double best_gain_ = 0;
};

}  // namespace ravine::verdict

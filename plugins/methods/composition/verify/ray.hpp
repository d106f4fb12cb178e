// Following a way down, to learn how much it gains and where it leads.
#pragma once

#include "site.hpp"

namespace ravine::verdict {

/// In rising order of weight: a later course overrules an earlier one.
enum class Course {
  turns,       ///< It rises again, or there was no way down.
  ends,        ///< At a bound, or on a level floor.
  recedes,     ///< It falls ever more slowly, and has no lowest point.
  bottomless,  ///< It falls without limit as the variables grow.
  pole,        ///< It falls without limit towards a point.
};

/// The points site + t direction, t > 0, each brought back to the constraints.
class Ray {
 public:
  Ray(Site& site, Vector direction, Hold hold = {})
      : site_(site), direction_(std::move(direction)), hold_(std::move(hold)) {}

  Trial at(double t) { return site_.attempt(site_.displaced(direction_, t), hold_); }
  /// Goes on from `trial`, a gain at t, for as long as the objective falls.
  Course follow(double t, const Trial& trial);
  /// Whether the site, being lower than the points at t and -t, sits on a pole between them.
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

  Site& site_;
  Vector direction_;
  Hold hold_;
  double best_gain_ = 0;
};

}  // namespace ravine::verdict

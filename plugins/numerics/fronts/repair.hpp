// Brings a point back to the constraints that it has broken.
//
// A front mostly runs along limits that curve, so a point between two designs misses them a little.
// One Jacobian serves many such points: each takes the shortest step that meets the linearised
// constraints, at the price of one call, and corrects the Jacobian by Broyden's update.
#pragma once

#include "numerics/fronts/trade_off.hpp"

namespace ravine::fronts {

class Repair {
 public:
  explicit Repair(const TradeOff& trade_off) : trade_off_(trade_off) {}

  /// Mends those of the points that would join the front if they were feasible. It stays within the
  /// budget, and evaluates each step of all the points as one batch.
  void mend(std::vector<Point> points);

 private:
  struct Slopes {
    Vector site;
    Matrix jacobian;  ///< By the coordinates of the site.
  };
  struct Patient {
    Point point;
    Slopes slopes;
    bool has_own_slopes = false;
  };

  bool is_promising(const Point& point) const;
  std::optional<Patient> with_slopes(Point point, bool may_measure);
  std::optional<Vector> next_site(const Patient& patient) const;
  /// Whether it needs another step, and deserves one.
  bool learn(Patient& patient, Point moved);

  const TradeOff& trade_off_;
  std::vector<Slopes> known_;
  double reach_ = 0.3;  ///< How far from its site a Jacobian is trusted, as a root mean square.
};

}  // namespace ravine::fronts

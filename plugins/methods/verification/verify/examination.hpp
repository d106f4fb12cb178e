// One point, examined from the cheapest test to the dearest.
#pragma once

#include "evidence.hpp"
#include "residuals.hpp"

namespace ravine::verdict {

class Examination {
 public:
  Examination(Stage& stage, Point point);

  /// With `last_chance`, anything within the tolerance passes. Before that, only a point whose best
  /// trial another examination could hardly improve.
  bool passes(bool last_chance);
  /// Whether it can neither pass nor show a better point.
  bool is_beyond_reach() { return evidence.unchecked && here.is_negligible(evidence.gain()); }

  ExaminedPoint here;
  ActiveSet active_set{here};
  Evidence evidence{here};
  std::optional<LinearResiduals> residuals;

 private:
  /// Returns whether that settles the matter.
  bool examine_residuals();
  void examine_fully();
  void examine_costly();
  bool passes_frugally();
  double left_to_gain() const;
  bool is_in_a_plain_bowl() const;
  bool is_creeping() const;
  bool is_zero_to_the_last_digits();
};

}  // namespace ravine::verdict

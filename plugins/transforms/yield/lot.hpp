// A fixed set of draws, by which any design can be tried.
#pragma once

#include "scatter.hpp"

namespace ravine {

/// An item passes if it has a value, meets the constraints, and is within the bounds.
class Lot {
 public:
  /// `nominal` is a whole point, which gives the constants their values.
  Lot(const Problem& problem, const Scatter& scatter, const Vector& nominal, std::size_t size,
      Random& random);

  std::size_t size() const { return draws_.size(); }
  /// The share of the items that pass, to be maximised. The model refers to this object.
  Model yield() const;
  /// -log of the yield, with the edge of each constraint softened over the share `softness` of
  /// that constraint's standard deviation at `design`. The model refers to this object.
  Model smoothed_loss(const Vector& design, double softness) const;

 private:
  /// An item's constraints, followed by its distances beyond the lower and the upper bounds.
  struct Item {
    Point point;  ///< At the nearest values within the bounds.
    Vector excesses;
  };

  Shape design_shape() const;
  std::vector<Item> make(View design, Want want) const;
  Vector deviations(const std::vector<Item>& items) const;
  double log_pass(const Item& item, const Draw& draw, View widths, std::span<double> slopes) const;
  void fill_loss(const Call& call, Want want, View widths) const;

  const Problem& problem_;
  Partition split_;
  Vector constants_;
  std::vector<Draw> draws_;
};

}  // namespace ravine

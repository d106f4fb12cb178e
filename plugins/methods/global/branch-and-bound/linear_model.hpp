// A linear problem that is put together row by row, for a child pipeline to solve.
#pragma once

#include <ravine/model.hpp>

#include "numerics/factorable/affine.hpp"

namespace ravine::branching {

class LinearModel {
 public:
  /// Returns the new column.
  Affine add_column(Interval range, double scale, bool is_integer = false, Vector values = {});
  Affine add_binary() { return add_column({0, 1}, 1, true); }
  /// A row with a coefficient that is not finite says nothing, and is left out.
  void require_at_most(const Affine& low, const Affine& high) { add_row(low - high, false); }
  void require_equal(const Affine& a, const Affine& b) { add_row(a - b, true); }

  std::size_t size() const { return shape_.variables.size() + rows_.size(); }
  /// It refers to this object.
  Model model() const;

  Affine objective;

 private:
  void add_row(const Affine& excess, bool is_equality);

  Shape shape_;
  std::vector<Affine> rows_;
};

}  // namespace ravine::branching

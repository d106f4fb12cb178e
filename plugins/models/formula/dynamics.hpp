// What differential equations mean for the problem as a whole: how far they are solved, what the
// model may claim, and the extension of <ravine/trajectory.h>.
#pragma once

#include <ravine/trajectory.h>

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "fitting/fits.hpp"
#include "problem/reader.hpp"

namespace ravine::formula {

class System;

class Dynamics : public ravine_trajectory {
 public:
  /// After all formulas are read without a fault, and while `reader` still has its graph.
  Dynamics(Reader& reader, std::span<const Fit> fits);
  Dynamics(const Dynamics&) = delete;

  /// Null for a problem with no `ode`.
  static std::shared_ptr<const Dynamics> of(Reader& reader, const std::optional<FitSet>& fit);

  /// Takes from a finished shape what does not hold, and sets its precision.
  void amend(Shape& shape) const;
  /// Null for any but the trajectory, and for that if it differs from row to row of a table.
  const void* extension(std::string_view name, std::uint32_t revision) const;

 private:
  Vector times_asked(std::span<const double> x) const;
  void tabulate(const double* x, std::span<double> times, double* values) const;

  std::shared_ptr<const System> system_;
  std::size_t n_;
  Program times_;
  /// The columns' least values, their medians and their greatest.
  std::array<Vector, 3> typical_rows_;
  std::vector<const char*> names_;
};

}  // namespace ravine::formula

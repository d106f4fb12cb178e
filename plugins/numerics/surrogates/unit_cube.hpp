// The coordinates in which a problem's models are made.
#pragma once

#include <ravine/problem.hpp>

#include "numerics/linalg/algebra.hpp"
#include "numerics/sampling/lattice.hpp"

namespace ravine {

/// Maps a problem's points to sites, whose coordinates run from 0 to 1 over the range that is worth
/// a first look. That is the bounds; but where they are missing, or vast beside a start that the
/// user chose, it is a magnitude to either side of the start, and sites may lie beyond it.
class UnitCube {
 public:
  UnitCube(const Problem& problem, View start);

  std::size_t size() const { return axes_.size(); }
  Vector site_of(View x) const;
  /// The nearest point that the problem allows.
  Vector point_at(View site) const;
  Vector snapped(View site) const { return site_of(point_at(site)); }
  bool is_logarithmic(std::size_t i) const { return axes_[i].is_logarithmic; }
  /// How fast variable `i` changes with its coordinate, where it has the value `x`.
  double stretch(std::size_t i, double x) const;
  /// The problem's bounds, as sites.
  const Vector& lower() const { return lower_; }
  const Vector& upper() const { return upper_; }
  /// For ProcessPrior.
  const Vector& bends() const { return bends_; }

  const std::vector<std::size_t>& discrete() const { return lattice_.variables(); }
  /// The coordinate of the allowed value of discrete variable `i` that is `places` above the one
  /// nearest to `coordinate`, or of the last in that direction.
  double shifted(std::size_t i, double coordinate, double places) const;

 private:
  struct Axis {
    double coordinate(double x) const;
    double value(double coordinate) const;

    double from;
    double to;
    bool is_logarithmic = false;
  };

  const Problem& problem_;
  Lattice lattice_;
  std::vector<Axis> axes_;
  Vector lower_;
  Vector upper_;
  Vector bends_;
};

}  // namespace ravine

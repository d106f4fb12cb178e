// The values of an outline's steps, while the sizes of its parameters are still being settled.
//
// This is dimensional analysis. Each parameter begins with a free size of its own, and each step is
// then a known profile times a product of powers of the free sizes. Demanding a value of one such
// product uses up one free size. No demand has a unit in it but those of the data.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fitting/outline.hpp"

namespace ravine::formula {

/// The power of each free size.
using Dimension = Vector;

bool is_settled(const Dimension& dimension);
/// a + factor * b
Dimension combined(Dimension a, const Dimension& b, double factor);

class ScalingState {
 public:
  /// Gives the parameters that are not `kept` the value 1, or 0 for an offset.
  ScalingState(const Outline& outline, const std::vector<bool>& linear, const std::uint8_t* kept,
               std::span<double> x);

  /// The number of steps that have been added.
  std::size_t size() const { return values_.size(); }
  const Profile& values(std::size_t step) const { return values_[step]; }
  const Dimension& dimension(std::size_t step) const { return dimensions_[step]; }
  /// For an offset in an exponent, it is that of its exponential.
  const Dimension& dimension_of_parameter(std::size_t j) const { return powers_[j]; }
  /// What is left of a step without the settled terms that are added to it in an argument.
  Profile open_part(std::size_t step) const;

  /// Computes the outline's next step.
  void add_step(Dimension dimension);
  /// Whether a product with this dimension can change its sign.
  bool can_flip(const Dimension& dimension) const;
  /// Multiplies what has this dimension by `factor`, or by its size if it cannot flip, and settles
  /// it.
  void settle(Dimension dimension, double factor);
  /// Adds to an offset, which stays free.
  void shift(std::size_t parameter, double change);

 private:
  std::size_t pivot(const Dimension& dimension) const;
  void compute_step(std::size_t step);
  /// `pivot` is the free size that has changed.
  void refresh(const std::vector<bool>& changed, std::size_t pivot);

  const Outline& outline_;
  const std::vector<bool>& linear_;
  std::span<double> x_;
  std::vector<Dimension> powers_;  ///< Of each parameter.
  std::vector<Dimension> dimensions_;
  std::vector<Profile> values_;
};

}  // namespace ravine::formula

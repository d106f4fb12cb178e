// A solution of differential equations, as the solver's steps left it, and its values between them.
#pragma once

#include <cstdint>
#include <ravine/point.hpp>
#include <span>
#include <string>
#include <vector>

namespace ravine::formula {

/// It is made of pieces, which meet where a mode changes. A piece counts time from its own start,
/// so that its first steps can be far shorter than the rounding of a late time.
class Solution {
 public:
  static constexpr int highest_degree = 5;

  explicit Solution(std::size_t unknowns) : width_(unknowns) {}

  void begin_piece(double time, std::span<const double> unknowns);
  /// `degree` is that of the step's polynomial through this node and those before it.
  void add_node(double elapsed, int degree, std::span<const double> unknowns);

  /// An unknown, or its first or second derivative in the time. Before the first piece it is
  /// constant, and after `reach` it is NaN.
  double at(std::size_t unknown, double time, int time_order) const;
  std::size_t bytes() const { return sizeof(double) * (values_.size() + 2 * elapsed_.size()); }

  double reach = -infinity;
  std::string failure;  ///< Why it does not reach as far as it should.

 private:
  std::size_t width_;
  Vector starts_;                         ///< Of each piece.
  std::vector<std::size_t> first_nodes_;  ///< Of each piece.
  Vector elapsed_;                        ///< At each node, in its piece.
  std::vector<std::uint8_t> degrees_;
  Vector values_;  ///< Node after node.
};

}  // namespace ravine::formula

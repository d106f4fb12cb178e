// Which of a fit's parameters enter its residuals linearly.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/row_evaluator.hpp"

namespace ravine::formula {

/// The residuals are taken before any loss.
class Linearity {
 public:
  Linearity(const Graph& graph, const std::vector<const Fit*>& fits, std::size_t n);

  /// The number of vertices that the residuals are computed from.
  std::size_t size() const { return vertices_.size(); }
  /// Whether the residuals are linear in the marked parameters, together.
  bool holds_for(const std::vector<bool>& parameters) const;
  /// As many as can be solved for at once.
  std::vector<bool> choose() const;
  /// For the linear parameter `j`, the nonlinear ones that what it multiplies depends on.
  std::vector<std::uint8_t> shape_of_term(std::size_t j, const std::vector<bool>& linear) const;

 private:
  enum class Degree : std::uint8_t {
    constant,
    proportional,  ///< Linear, and 0 where the parameters are.
    affine,
    nonlinear
  };

  std::vector<Degree> degrees(const std::vector<bool>& parameters) const;
  static Degree degree_of(Op op, Degree a, Degree b);

  const Graph& graph_;
  std::size_t n_;
  std::vector<Term> residuals_;
  std::vector<Term> fitted_;
  std::vector<Id> vertices_;
};

}  // namespace ravine::formula

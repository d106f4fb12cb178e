// The gradients and Jacobians of one batch, by differences.
#pragma once

#include <array>
#include <vector>

#include "evaluation/probes.hpp"

namespace ravine::host {

class JacobianDifferences {
 public:
  /// `base` has the points' values, and `out` the matrices to fill.
  JacobianDifferences(Probing& probing, const ravine_batch& base, const ravine_batch& out);

  ravine_code run();

 private:
  /// A colour whose probe fails is halved until the variable at fault stands alone. That is then
  /// tried by a plain difference: backwards, and then forwards.
  enum class Attempt : std::uint8_t { stencil, backwards, forwards };
  struct Task {
    std::size_t point;
    Colouring::Group variables;
    Attempt attempt = Attempt::stencil;
    bool has_failed = false;
  };

  std::vector<Task> first_tasks() const;
  void add_probes(const Task& task, std::size_t tag, Probes& probes) const;
  std::array<Move, 2> stencil(std::size_t i, double x) const;
  void add_change(const Move& move, std::size_t point, const ravine_batch& moved) const;
  void clear_column(std::size_t i, std::size_t point) const;
  void retry(const Task& task, std::vector<Task>& next) const;
  template <class Visit>
  void for_column(std::size_t group, std::size_t i, const Visit& visit) const;

  Probing& probing_;
  const Layout& layout_;
  const ravine_batch& base_;
  const ravine_batch& out_;
  /// The gradient is 2 Jᵀr, so it needs no more colours than the residuals do.
  bool sums_squares_;
  std::array<const Columns*, group_count> columns_{};  ///< Null for a Jacobian with no pattern.
};

}  // namespace ravine::host

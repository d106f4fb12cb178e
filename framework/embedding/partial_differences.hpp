// Differences for the rows of a program's problem that have no derivatives, where others do. They
// are taken within the call for derivatives, so the other rows are not computed again.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "embedding/rows.hpp"

namespace ravine::host {

class PartialDifferences {
 public:
  /// Computes the rows at a point, or at least those that are differenced. False if it has none.
  using Evaluate = std::function<bool(std::span<const double> x, std::span<double> rows)>;

  /// `is_differenced` has an item for each row of `shape`.
  PartialDifferences(const Shape& shape, const JacobianEntries& listed,
                     const std::vector<bool>& is_differenced);

  /// Writes those rows' entries of `jacobian`. `settled` has the bounds and the scales of the run.
  /// An entry is NaN if there are no values on either side.
  void fill(const Shape& settled, std::span<const double> x, std::span<const double> rows,
            std::span<double> jacobian, const Evaluate& evaluate) const;

 private:
  struct Slope {
    std::size_t row;
    std::size_t place;
    bool is_repeat;  ///< Entries with the same row and column add up, so only the first counts.
  };

  std::vector<std::vector<Slope>> columns_;
};

}  // namespace ravine::host

#include "dynamics/solution.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

namespace ravine::formula {

void Solution::begin_piece(double time, std::span<const double> unknowns) {
  starts_.push_back(time);
  first_nodes_.push_back(elapsed_.size());
  add_node(0, 0, unknowns);
}

void Solution::add_node(double elapsed, int degree, std::span<const double> unknowns) {
  assert(unknowns.size() == width_ && degree <= highest_degree);
  assert(first_nodes_.back() + static_cast<std::size_t>(degree) <= elapsed_.size());
  elapsed_.push_back(elapsed);
  degrees_.push_back(static_cast<std::uint8_t>(degree));
  values_.insert(values_.end(), unknowns.begin(), unknowns.end());
}

double Solution::at(std::size_t unknown, double time, int time_order) const {
  if (starts_.empty() || !(time <= reach)) return not_a_number;
  if (time < starts_[0]) return time_order == 0 ? values_[unknown] : 0;
  const auto piece =
      static_cast<std::size_t>(std::ranges::upper_bound(starts_, time) - starts_.begin() - 1);
  const double elapsed = time - starts_[piece];
  const double* first = &elapsed_[first_nodes_[piece]];
  const double* last =
      piece + 1 < starts_.size() ? &elapsed_[first_nodes_[piece + 1] - 1] : &elapsed_.back();
  if (elapsed == 0 && time_order == 0) last = first;
  const double* end_of_step = std::lower_bound(std::min(first + 1, last), last, elapsed);
  const auto node = static_cast<std::size_t>(end_of_step - elapsed_.data());

  // Newton's divided differences, back from the step's end, and Horner's rule with derivatives.
  const std::size_t degree = degrees_[node];
  std::array<double, highest_degree + 1> differences{};
  for (std::size_t k = 0; k <= degree; ++k) differences[k] = values_[(node - k) * width_ + unknown];
  for (std::size_t level = 1; level <= degree; ++level) {
    for (std::size_t k = degree; k >= level; --k) {
      differences[k] =
          (differences[k] - differences[k - 1]) / (elapsed_[node - k] - elapsed_[node - k + level]);
    }
  }
  std::array<double, 3> derivatives{};
  for (std::size_t k = degree + 1; k-- > 0;) {
    const double offset = elapsed - elapsed_[node - k];
    derivatives = {derivatives[0] * offset + differences[k],
                   derivatives[1] * offset + derivatives[0],
                   derivatives[2] * offset + 2 * derivatives[1]};
  }
  return derivatives.at(static_cast<std::size_t>(time_order));
}

}  // namespace ravine::formula

// A population that is ranked by fronts, and within a front by the room about each member.
//
// K. Deb, A. Pratap, S. Agarwal and T. Meyarivan, IEEE Transactions on Evolutionary Computation 6
// (2002).
#pragma once

#include <ravine/front.hpp>
#include <ravine/random.hpp>

namespace ravine::fronts {

class Population {
 public:
  /// `front` only says what a point's costs are.
  Population(const Front& front, std::size_t size) : front_(front), size_(size) {}

  /// Keeps the best of the members and the newcomers. Points that are not feasible come last, in
  /// the order of their violation.
  void admit(std::vector<Point> newcomers);
  /// The best first.
  const std::vector<Point>& members() const { return members_; }
  /// The better of two members. There must be one.
  const Point& tournament(Random& random) const {
    const std::size_t first = random.index(members_.size());
    return members_[std::min(first, random.index(members_.size()))];
  }

 private:
  const Front& front_;
  std::size_t size_;
  std::vector<Point> members_;
};

}  // namespace ravine::fronts

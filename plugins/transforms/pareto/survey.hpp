// The front as it stands at the beginning of a round, and where on it a new design would add most.
#pragma once

#include <map>

#include "numerics/fronts/trade_off.hpp"

namespace ravine::fronts {

/// The place `from` + `share` (`to` - `from`), in the variables and in the criteria alike.
struct Opening {
  std::size_t from = 0;
  std::size_t to = 0;
  double share = 0;
  Vector shortfalls{};
  Vector site{};
};

/// How often each pair of designs has been tried. A pair that is still a pair has yielded nothing:
/// the front is broken between them, or ends there.
using Attempts = std::map<std::pair<double, double>, int>;

class Survey {
 public:
  /// It refers to the front's designs, and so must not be used once a point has been evaluated.
  explicit Survey(const TradeOff& trade_off);

  std::size_t size() const { return designs_.size(); }
  const Point& design(std::size_t i) const { return designs_[i]; }
  /// The better of two designs, by what each adds to the front. There must be one.
  std::size_t prominent(Random& random) const;
  /// A design near to `from`, roughly in the direction of a random other. There must be two.
  std::size_t neighbour(std::size_t from, Random& random) const;

  enum class Side { between, beyond };
  /// The most promising of a few places. The next call takes it for filled. There must be two
  /// designs.
  Opening opening(Side side, Attempts& attempts, Random& random);

  const FrontScale scale;
  CostTable shortfalls;  ///< A row for each design, and then one for each opening.

 private:
  const std::vector<Point>& designs_;
  const CostTable& costs_;
  const UnitCube& cube_;
};

}  // namespace ravine::fronts

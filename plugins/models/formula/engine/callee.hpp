// A function that is computed outside the graph: a look-up in a table, or a state of a differential
// equation. The graph holds it as an Op::call.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>

namespace ravine::formula {

/// Any thread may call its functions, and equal arguments give equal bits.
class Callee {
 public:
  using Pointer = std::shared_ptr<const Callee>;
  using Arguments = std::span<const double>;

  virtual ~Callee() = default;

  /// NaN where there is none. A long computation throws Stopped when the run ends.
  virtual double value(Arguments arguments) const = 0;
  /// Why `value` is not finite for these finite arguments.
  virtual std::string explain(Arguments arguments) const = 0;

  /// Piecewise constant, so that it has no slopes.
  virtual bool is_flat() const { return true; }
  /// The derivative in an argument. Null if it is 0.
  virtual Pointer slope(std::size_t /*argument*/) const { return nullptr; }
};

}  // namespace ravine::formula

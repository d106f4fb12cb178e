// A start and bounds that a program has given as numbers, in place of the problem's own.
#pragma once

#include <ravine/point.hpp>

namespace ravine::host {

/// Each list is empty, or has a number for each variable.
struct Amendments {
  Vector start;
  Vector lower;
  Vector upper;

  bool empty() const { return start.empty() && lower.empty() && upper.empty(); }
};

}  // namespace ravine::host

#include "broken_line.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::one_variable {
namespace {

bool higher(const Tooth& a, const Tooth& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.x > b.x;
}

}  // namespace

BrokenLine::BrokenLine(const Curve& curve, double given, double reliability)
    : curve_(curve), given_(given), reliability_(reliability), lipschitz_(given) {
  const std::vector<Sample>& samples = curve.samples();
  for (std::size_t i = 1; i < samples.size(); ++i) add(samples[i - 1], samples[i]);
}

void BrokenLine::split_lowest(const Sample& sample) {
  std::pop_heap(teeth_.begin(), teeth_.end(), higher);
  const Tooth old = teeth_.back();
  teeth_.pop_back();
  add(old.left, sample);
  add(sample, old.right);
}

void BrokenLine::add(const Sample& left, const Sample& right) {
  if (left.failed() || right.failed()) {
    has_failures_ = true;
  } else {
    // Rounding is no evidence against an L that is exact.
    const double rounding = 4 * (curve_.rounding(left.value) + curve_.rounding(right.value));
    const double rise = std::abs(right.value - left.value) - rounding;
    steepest_ = std::max(steepest_, rise / (right.x - left.x + grain(left.x)));
  }
  if ((given_ == 0 || contradicted()) && reliability_ * steepest_ > lipschitz_) {
    lipschitz_ = reliability_ * steepest_;
    for (Tooth& tooth : teeth_) shape(tooth);
    std::make_heap(teeth_.begin(), teeth_.end(), higher);
  }
  shape(teeth_.emplace_back(Tooth{left, right}));
  std::push_heap(teeth_.begin(), teeth_.end(), higher);
}

void BrokenLine::shape(Tooth& tooth) const {
  const Sample& left = tooth.left;
  const Sample& right = tooth.right;
  const double width = right.x - left.x;
  tooth.x = left.x + width / 2;
  if (left.failed() && right.failed()) {
    // Nothing is known here. Look for values down to a certain width, and then give up.
    tooth.bound = width > curve_.range().length() / 50 ? -infinity : infinity;
  } else if (left.failed() || right.failed()) {
    tooth.bound = std::min(left.value, right.value) - lipschitz_ * width;
  } else {
    tooth.bound = (left.value + right.value - lipschitz_ * width) / 2;
    if (lipschitz_ > 0) tooth.x += (left.value - right.value) / (2 * lipschitz_);
  }
}

}  // namespace ravine::one_variable

#include "numerics/one_variable/sign_change.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::one_variable {

SignChange::SignChange(Curve& curve, const Sample& left, const Sample& right)
    : curve_(curve),
      left_(left),
      right_(right),
      first_length_(right.x - left.x),
      first_residual_(std::abs(farther().residual)),
      tolerance_(curve.stage().option("tolerance").number()) {}

const Sample& SignChange::nearer() const {
  return std::abs(left_.residual) <= std::abs(right_.residual) ? left_ : right_;
}

Sample SignChange::cut(double x) {
  const double least = resolution() / 3;
  const Interval allowed{left_.x + least, right_.x - least};
  const Sample sample = curve_.at(std::isnan(x) ? allowed.middle() : allowed.clamp(x));
  gap_ = sample.failed();
  if (sample.residual == 0) {
    left_ = right_ = sample;
  } else if (!gap_) {
    (opposite_signs(sample, right_) ? left_ : right_) = sample;
  }
  stage().report({&sample.x, 1}, gap_ ? not_a_number : sample.value,
                 {{"residual", sample.residual}, {"lower", left_.x}, {"upper", right_.x}});
  return sample;
}

bool SignChange::closed() const { return gap_ || interval().length() <= resolution(); }

bool SignChange::is_pole() const { return std::abs(nearer().residual) > first_residual_; }

bool SignChange::is_root() const {
  return !gap_ && !is_pole() && std::abs(nearer().residual) <= stage().problem().tolerance();
}

// A steep function needs a shorter interval than was asked for, if its equation is to hold.
double SignChange::resolution() const {
  const double x = nearer().x;
  const double unit = std::min(first_length_, curve_.magnitude(x));
  const double finest = std::max(grain(x) / 2, epsilon * epsilon * unit);
  return is_root() || is_pole() ? std::max(tolerance_ * unit, finest) : finest;
}

void approach_failures(Curve& curve) {
  const std::vector<Sample>& samples = curve.samples();
  Vector halfway;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Interval cell{samples[i - 1].x, samples[i].x};
    if (samples[i - 1].failed() != samples[i].failed()) halfway.push_back(cell.middle());
  }
  curve.at(halfway);
}

}  // namespace ravine::one_variable

#include "memory.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::lbfgsb {

bool SaddleFactors::factorise(const Matrix& a) {
  Matrix& f = factors_;  // L below the diagonal, D on it, and DLᵀ above.
  f = a;
  for (std::size_t k = 0; k < f.rows(); ++k) {
    const double pivot = f(k, k);
    if (!std::isfinite(pivot) || (2 * k < f.rows() ? pivot >= 0 : pivot <= 0)) return false;
    for (std::size_t i = k + 1; i < f.rows(); ++i) {
      f(i, k) = f(k, i) / pivot;
      for (std::size_t j = i; j < f.rows(); ++j) f(i, j) -= f(i, k) * f(k, j);
    }
  }
  return true;
}

void SaddleFactors::solve(std::span<double> v) const {
  for (std::size_t i = 0; i < v.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) v[i] -= factors_(i, k) * v[k];
  }
  for (std::size_t i = v.size(); i-- > 0;) {
    for (std::size_t k = i + 1; k < v.size(); ++k) v[i] -= factors_(i, k) * v[k];
    v[i] /= factors_(i, i);
  }
}

Memory::Memory(View scale, std::size_t pairs)
    : scale_(scale),
      capacity_(pairs),
      columns_(width()),
      last_moved_(scale.size()),
      gradient_(scale.size()),
      step_(scale.size()),
      change_(scale.size()),
      projected_gradient_(width()),
      products_(width()),
      gram_(width(), width()),
      middle_(width(), width()) {
  for (Vector& column : columns_) column.reserve(scale.size());
}

void Memory::restart(const Point& here, double step) {
  count_ = 0;
  for (Vector& column : columns_) column.clear();
  std::fill(last_moved_.begin(), last_moved_.end(), 0);
  std::fill(projected_gradient_.begin(), projected_gradient_.end(), 0);
  std::fill(gram_.entries().begin(), gram_.entries().end(), 0);
  for (std::size_t i = 0; i < scale_.size(); ++i) gradient_[i] = here.gradient[i] * scale_[i];
  const double steepest = max_norm(gradient_);
  per_unit_ = std::isnormal(steepest) ? 1 / steepest : 1;
  gradient_ *= per_unit_;
  theta_ = 1 / step;
  form_middle();
}

void Memory::advance(const Point& from, const Point& to) {
  step_.resize(scale_.size());
  change_.resize(scale_.size());
  double curvature = 0;
  double slope = 0;
  for (std::size_t i = 0; i < scale_.size(); ++i) {
    const double gradient = to.gradient[i] * scale_[i] * per_unit_;
    step_[i] = (to.x[i] - from.x[i]) / scale_[i];
    const bool moved = step_[i] != 0;
    change_[i] = moved ? gradient - gradient_[i] : 0;
    if (moved) last_moved_[i] = count_ + 1;
    curvature += step_[i] * change_[i];
    slope += step_[i] * gradient_[i];
    gradient_[i] = gradient;
  }

  const bool learns = curvature > epsilon * std::abs(slope);
  const std::size_t y = count_ % capacity_;
  const std::size_t s = capacity_ + y;
  if (learns) {
    std::swap(columns_[y], change_);
    std::swap(columns_[s], step_);
    ++count_;
  }
  multiply(columns_, {gradient_, learns ? columns_[y] : change_, learns ? columns_[s] : step_},
           products_);
  for (std::size_t k = 0; k < width(); ++k) projected_gradient_[k] = products_[k][0];
  if (!learns) return;
  for (std::size_t k = 0; k < width(); ++k) {
    gram_(k, y) = gram_(y, k) = products_[k][1];
    gram_(k, s) = gram_(s, k) = products_[k][2];
  }
  theta_ = gram_(y, y) / gram_(s, y);
  form_middle();
}

void Memory::form_middle() {
  const auto age = [&](std::size_t slot) { return (count_ + capacity_ - 1 - slot) % capacity_; };
  for (std::size_t i = 0; i < capacity_; ++i) {
    const std::size_t s = capacity_ + i;
    for (std::size_t j = 0; j < capacity_; ++j) {
      middle_(s, j) = middle_(j, s) = age(i) < age(j) ? gram_(s, j) / theta_ : 0;
      middle_(s, capacity_ + j) = gram_(s, capacity_ + j) / theta_;
    }
    // An unused slot has zero columns in V, so any pivots of the right signs will do.
    middle_(i, i) = i < pairs() ? -gram_(s, i) : -1;
    if (i >= pairs()) middle_(s, s) = 1;
  }
}

bool Memory::read_row(std::size_t i, std::span<double> row) const {
  if (last_moved_[i] + pairs() <= count_) return false;
  for (std::size_t k = 0; k < width(); ++k) row[k] = columns_[k].empty() ? 0 : columns_[k][i];
  return true;
}

void Memory::add_columns(View weights, std::span<double> sum) const {
  accumulate(columns_, weights, sum);
}

}  // namespace ravine::lbfgsb

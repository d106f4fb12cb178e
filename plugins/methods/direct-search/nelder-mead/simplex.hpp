// The vertices of a Nelder–Mead simplex, in order, with their running sum.
#pragma once

#include <algorithm>
#include <ravine/problem.hpp>

#include "numerics/scaling/steps.hpp"

namespace ravine {

/// Replacing the worst vertex takes O(n) work, and allocates nothing.
class Simplex {
 public:
  /// The vertices are evaluated. Those that failed count as the worst.
  Simplex(const Problem& problem, std::vector<Point> vertices)
      : problem_(problem), n_(problem.size()), vertices_(std::move(vertices)), sum_(n_) {
    for (Point& vertex : vertices_) order_.push_back(&vertex);
    rearrange();
  }

  const Point& best() const { return *order_[0]; }
  const Point& second_worst() const { return *order_[n_ - 1]; }
  const Point& worst() const { return *order_[n_]; }

  /// Evaluates c + factor·(c − worst), where c is the centroid of the other vertices.
  void probe(double factor, Point& trial) const {
    const double of_sum = (1 + factor) / static_cast<double>(n_);
    const double of_worst = of_sum + factor;
    const double* away = worst().x.data();
    const double* lower = problem_.lower().data();
    const double* upper = problem_.upper().data();
    for (std::size_t i = 0; i < n_; ++i) {
      trial.x[i] = std::min(std::max(of_sum * sum_[i] - of_worst * away[i], lower[i]), upper[i]);
    }
    problem_.update(trial);
  }

  /// Takes `trial` in, and leaves the worst vertex's memory in it.
  void replace_worst(Point& trial) {
    Point* const vertex = order_[n_];
    for (std::size_t i = 0; i < n_; ++i) sum_[i] += trial.x[i] - vertex->x[i];
    // Only these parts of a vertex are ever read.
    vertex->x.swap(trial.x);
    vertex->objective = trial.objective;
    vertex->failed = trial.failed;
    std::size_t place = n_;
    for (; place > 0 && is_lower(*vertex, *order_[place - 1]); --place) {
      order_[place] = order_[place - 1];
    }
    order_[place] = vertex;
    // Rounding gathers in a running sum. Renewing it this seldom keeps the work O(n) on average.
    if (++replacements_ >= 8 * n_) add_up();
  }

  /// Draws every vertex towards the best, which stays, and evaluates them as one batch.
  void shrink(double factor) {
    std::swap(*order_[0], vertices_[0]);
    const Vector& centre = vertices_[0].x;
    const std::span<Point> others = std::span(vertices_).subspan(1);
    for (Point& vertex : others) {
      for (std::size_t i = 0; i < n_; ++i) {
        vertex.x[i] = centre[i] + factor * (vertex.x[i] - centre[i]);
      }
    }
    problem_.update(others);
    for (std::size_t k = 0; k <= n_; ++k) order_[k] = &vertices_[k];
    rearrange();
  }

  /// The farthest that a vertex lies from the best, as a share of the variables' magnitudes.
  double size() const {
    double largest = 0;
    for (const Point& vertex : vertices_) {
      largest = std::max(largest, relative_distance(problem_, best().x, vertex.x));
    }
    return largest;
  }

  /// Whether its size is within `tolerance`, or its values can no longer be told apart.
  bool has_collapsed(double tolerance) const {
    const Point& low = best();
    if (worst().objective - low.objective <= resolution(problem_, low.objective)) return true;
    // The first coordinate that is looked at nearly always settles it.
    for (std::size_t k = n_; k > 0; --k) {
      for (std::size_t i = 0; i < n_; ++i) {
        const double gap = std::abs(order_[k]->x[i] - low.x[i]);
        if (gap > tolerance * magnitude(problem_, low.x, i)) return false;
      }
    }
    return true;
  }

  static bool is_lower(const Point& a, const Point& b) {
    return !a.failed && !(a.objective >= b.objective);
  }

 private:
  void rearrange() {
    std::stable_sort(order_.begin(), order_.end(),
                     [](const Point* a, const Point* b) { return is_lower(*a, *b); });
    add_up();
  }

  void add_up() {
    std::fill(sum_.begin(), sum_.end(), 0);
    for (const Point& vertex : vertices_) sum_ += vertex.x;
    replacements_ = 0;
  }

  const Problem& problem_;
  std::size_t n_;
  std::vector<Point> vertices_;
  std::vector<Point*> order_;  ///< The best first; of equals, the oldest.
  Vector sum_;
  std::size_t replacements_ = 0;
};

}  // namespace ravine

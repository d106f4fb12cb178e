#include "subproblem.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::surrogate {
namespace {

/// The rows span about 1, and the models' arithmetic is good to about this.
constexpr double row_tolerance = 1e-9;

struct Iterate {
  Vector site;
  double level;
  Vector rows;
  Vector gradient{};
  Matrix normals{};
  Matrix hessian{};
};

Iterate iterate_at(const Subproblem& problem, Vector site, bool with_gradients) {
  const ProblemModels& models = problem.models;
  for (std::size_t i = 0; i < site.size(); ++i)
    site[i] = std::clamp(site[i], problem.lower[i], problem.upper[i]);
  LevelPrediction p = models.level(site, {problem.optimism != 0, with_gradients});
  Iterate at{std::move(site), p.mean - problem.optimism * p.deviation, problem.margins};
  if (with_gradients) {
    at.gradient = p.gradient - problem.optimism * p.deviation_gradient;
    at.hessian = std::move(p.hessian);
    at.normals = Matrix(at.rows.size(), at.site.size());
  }
  for (std::size_t j = 0; j < at.rows.size(); ++j)
    at.rows[j] += models.row(j, at.site, with_gradients ? at.normals.row(j) : std::span<double>());
  return at;
}

class ModelSqp {
 public:
  ModelSqp(const Subproblem& problem, Vector start)
      : problem_(problem),
        here_(iterate_at(problem, std::move(start), true)),
        width_(max_norm(problem.upper - problem.lower)),
        penalties_(here_.rows.size()) {
    for (std::size_t j = 0; j < here_.rows.size(); ++j)
      equality_.push_back(problem.models.is_equality(j));
    reset_hessian();
  }

  Vector run() {
    const std::size_t most_steps = 20 + 4 * here_.site.size();
    for (std::size_t step = 0; step < most_steps && width_ > 0; ++step) {
      const std::optional<QuadraticSolution> solution = ravine::solve(program(here_.rows));
      if (!(solution ? descend(*solution) : restore())) break;
    }
    return here_.site;
  }

 private:
  /// A step shorter than this share of the box ends the search.
  static constexpr double shortest_step = 1e-7;
  static constexpr int most_cuts = 8;

  /// The first step then crosses about a quarter of the box.
  void reset_hessian() {
    constexpr double flat = 1e-12;
    hessian_ = identity(here_.site.size(), 4 * std::max(norm(here_.gradient), flat) / width_);
  }

  QuadraticProgram program(const Vector& rows) const {
    QuadraticProgram qp{hessian_, here_.gradient, here_.normals, rows, equality_};
    qp.lower = problem_.lower - here_.site;
    qp.upper = problem_.upper - here_.site;
    qp.tolerance = row_tolerance / 100;
    if (!here_.hessian.empty()) {
      qp.hessian = here_.hessian;
      const double least = 1e-10 * max_norm(qp.hessian.entries());
      for (std::size_t i = 0; i < qp.gradient.size(); ++i)
        qp.hessian(i, i) += least + damping_ * hessian_(i, i);
    }
    return qp;
  }

  double miss(const Iterate& at, std::size_t j) const {
    return equality_[j] ? std::abs(at.rows[j]) : std::max(at.rows[j], 0.0);
  }

  double merit(const Iterate& at) const {
    double sum = at.level;
    for (std::size_t j = 0; j < at.rows.size(); ++j) sum += penalties_[j] * miss(at, j);
    return sum;
  }

  /// A line search on the exact penalty function, with a second-order correction.
  bool descend(const QuadraticSolution& solution) {
    if (max_norm(solution.x) < shortest_step * width_ * 1e-2) return false;
    for (std::size_t j = 0; j < penalties_.size(); ++j) {
      const double needed = 1.5 * std::abs(solution.multipliers[j]);
      penalties_[j] = std::max(needed, (penalties_[j] + needed) / 2);
    }
    const double before = merit(here_);
    Iterate next = iterate_at(problem_, here_.site + solution.x, true);
    if (merit(next) >= before && max_norm(solution.multipliers) > 0) {
      if (const auto corrected = ravine::solve(program(next.rows - here_.normals * solution.x)))
        next = iterate_at(problem_, here_.site + corrected->x, true);
    }
    int cuts = 0;
    for (Vector step = solution.x; !(merit(next) < before); ++cuts) {
      if (cuts == most_cuts || max_norm(step) < shortest_step * width_) return false;
      next = iterate_at(problem_, here_.site + (step *= 0.25), true);
    }
    damping_ = cuts > 0 ? std::min(1.0, 10 * damping_) : damping_ / 5;
    if (here_.hessian.empty()) update_hessian(next, solution.multipliers);
    return move_to(std::move(next));
  }

  /// BFGS, with Powell's damping.
  void update_hessian(const Iterate& next, const Vector& multipliers) {
    const Vector step = next.site - here_.site;
    Vector change = next.gradient - here_.gradient;
    if (!multipliers.empty()) {
      change += transposed_times(next.normals, multipliers) -
                transposed_times(here_.normals, multipliers);
    }
    if (std::exchange(is_first_update_, false) && dot(step, change) > 0)
      hessian_ = identity(step.size(), dot(step, change) / dot(step, step));
    const Vector image = hessian_ * step;
    const double expected = dot(step, image);
    if (!(expected > 0)) return;
    if (const double found = dot(step, change); found < 0.2 * expected) {
      const double share = 0.8 * expected / (expected - found);
      change = share * change + (1 - share) * image;
    }
    add_outer(hessian_, 1 / dot(step, change), change, change);
    add_outer(hessian_, -1 / expected, image, image);
  }

  /// A Gauss-Newton step on the rows that are missed, for when no step meets them all.
  bool restore() {
    const std::size_t n = here_.site.size();
    const auto squares = [&](const Iterate& at) {
      double sum = 0;
      for (std::size_t j = 0; j < at.rows.size(); ++j) sum += miss(at, j) * miss(at, j);
      return sum;
    };
    const double before = squares(here_);
    QuadraticProgram qp{identity(n, 0.1 * before / (width_ * width_)), Vector(n)};
    qp.lower = problem_.lower - here_.site;
    qp.upper = problem_.upper - here_.site;
    for (std::size_t j = 0; j < here_.rows.size(); ++j) {
      if (miss(here_, j) == 0) continue;
      add_outer(qp.hessian, 1, here_.normals.row(j), here_.normals.row(j));
      add_scaled(qp.gradient, here_.rows[j], here_.normals.row(j));
    }
    std::optional<QuadraticSolution> solution = ravine::solve(qp);
    for (int cuts = 0; solution && cuts < most_cuts / 2; ++cuts, solution->x *= 0.25) {
      Iterate next = iterate_at(problem_, here_.site + solution->x, true);
      if (const double after = squares(next); after < before)
        return move_to(std::move(next)) && after < 0.99 * before;
    }
    return false;
  }

  bool move_to(Iterate next) {
    const double length = max_norm(next.site - here_.site);
    here_ = std::move(next);
    return length > shortest_step * width_;
  }

  const Subproblem& problem_;
  Iterate here_;
  double width_;
  Vector penalties_;
  std::vector<bool> equality_;
  Matrix hessian_;
  bool is_first_update_ = true;
  double damping_ = 1e-3;  ///< The share of the first Hessian that is added to Gauss and Newton's.
};

}  // namespace

bool is_better(const Estimate& a, const Estimate& b) {
  return std::max(a.violation, b.violation) <= row_tolerance ? a.level < b.level
                                                             : a.violation < b.violation;
}

Estimate Subproblem::estimate(Vector site) const {
  Iterate at = iterate_at(*this, std::move(site), false);
  double violation = 0;
  for (std::size_t j = 0; j < at.rows.size(); ++j)
    violation += models.is_equality(j) ? std::abs(at.rows[j]) : std::max(at.rows[j], 0.0);
  return {std::move(at.site), at.level, violation};
}

Estimate Subproblem::solve(Vector start) const {
  return estimate(ModelSqp(*this, std::move(start)).run());
}

void Subproblem::set_margins(View site, double caution) {
  for (std::size_t j = 0; j < margins.size(); ++j)
    margins[j] = models.is_equality(j) ? 0 : caution * models.row_deviation(j, site);
}

}  // namespace ravine::surrogate

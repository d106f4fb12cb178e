// The points of a difference formula: scaled to each variable, inside the bounds, sent as batches.
//
// With values of relative error ε, the steps that balance truncation against that error are
// ε^(1/2) for a forward difference, and ε^(1/3) for a central or a second difference.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/colouring.hpp"

namespace ravine::host {

inline constexpr double forward_power = 1.0 / 2;
inline constexpr double central_power = 1.0 / 3;

/// The step that x + h really makes, after rounding.
inline double step_taken(double x, double h) { return (x + h) - x; }

/// A step along one variable.
struct Move {
  std::size_t i;
  double step;
  double weight = 0;  ///< Of the change that it makes, in a first derivative.
};

/// Base points, each moved along some of its variables.
class Probes {
 public:
  /// Begins a probe from this point of the base batch. One that gets no move is left out.
  void begin(std::size_t point, std::size_t tag = 0) {
    if (size() < probes_.size()) probes_.pop_back();
    probes_.push_back({point, tag, moves_.size()});
  }
  void add(const Move& move) { moves_.push_back(move); }

  std::size_t size() const {
    return probes_.size() - (!probes_.empty() && probes_.back().first == moves_.size() ? 1 : 0);
  }
  std::size_t point(std::size_t k) const { return probes_[k].point; }
  std::size_t tag(std::size_t k) const { return probes_[k].tag; }
  std::span<const Move> moves(std::size_t k) const {
    const std::size_t end = k + 1 < probes_.size() ? probes_[k + 1].first : moves_.size();
    return {moves_.data() + probes_[k].first, end - probes_[k].first};
  }

 private:
  struct Probe {
    std::size_t point;
    std::size_t tag;  ///< For the sender's own use.
    std::size_t first;
  };

  std::vector<Probe> probes_;
  std::vector<Move> moves_;
};

/// What all differences of one problem share.
class Probing {
 public:
  using Evaluate = std::function<ravine_code(const ravine_batch&)>;
  /// Takes a probe's number, and its answer as a batch of one point.
  using Use = std::function<void(std::size_t, const ravine_batch&)>;

  Probing(const ravine_problem& probed, Evaluate function);

  /// A discrete variable is moved only in a relaxed batch. Otherwise its derivatives are 0.
  bool moves(std::size_t i, const ravine_batch& base) const;
  bool is_inside(std::size_t i, double x) const {
    return x >= problem.lower[i] && x <= problem.upper[i];
  }
  double step(std::size_t i, double x, double power) const;
  /// h or -h: forwards if `reach` steps fit there.
  double toward_room(std::size_t i, double x, double h, double reach) const {
    return step_taken(x, is_inside(i, x + reach * h) ? h : -h);
  }
  /// Evaluates the probes, with the derivatives that `like` has, and hands on their answers.
  ravine_code send(const Probes& probes, const ravine_batch& base, ravine_batch like,
                   const Use& use) const;

  /// Whether the objective is best taken apart into its squared residuals, which have a pattern.
  bool has_sparse_squares() const { return layout.rows[2] > 0 && layout.has_pattern(2); }
  /// The colours for the Jacobians whose bits are set in `groups`.
  const Colouring& colours(unsigned groups);
  /// The pattern of a matrix that has one.
  const Columns& columns(std::size_t matrix);

  const ravine_problem& problem;
  const Layout layout;
  const Evaluate evaluate;

 private:
  const std::int32_t* relaxable_;
  std::map<unsigned, Colouring> colours_;
  std::map<std::size_t, Columns> columns_;
};

}  // namespace ravine::host

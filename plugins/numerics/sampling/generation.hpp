// Many points in one block of memory, evaluated as one batch with no allocation.
#pragma once

#include <cstdint>
#include <ravine/problem.hpp>
#include <vector>

namespace ravine {

/// What a population method knows of a point. Less is better, in the ordering of `better`.
struct Fitness {
  double violation = infinity;  ///< 0 where feasible; infinite where the point failed.
  double objective = infinity;

  bool failed() const { return violation == infinity; }
  bool operator==(const Fitness&) const = default;
  bool operator<(const Fitness& other) const {
    return violation == other.violation ? objective < other.objective : violation < other.violation;
  }
};

inline Fitness fitness_of(const Point& point) {
  if (point.failed) return {};
  return {point.feasible ? 0 : point.violation, point.objective};
}

/// How far `worse` lies behind `best`: in violation if they differ in that, else in objective.
inline double shortfall(const Fitness& worse, const Fitness& best) {
  return worse.violation == best.violation ? worse.objective - best.objective
                                           : worse.violation - best.violation;
}

class Generation {
 public:
  Generation(const Problem& problem, std::size_t size);

  /// Fills `fitness` and `constraints` from `x`. Throws Stopped when the host ends the stage.
  void evaluate();
  std::size_t size() const { return x.rows(); }

  Matrix x;  ///< A point in each row.
  Matrix constraints;
  std::vector<Fitness> fitness;

 private:
  const Problem& problem_;
  Vector objectives_;
  std::vector<std::int32_t> status_;
};

}  // namespace ravine

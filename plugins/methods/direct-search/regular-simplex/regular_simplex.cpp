// The regular simplex of Spendley, Hext and Himsworth. It never changes its shape:
//
//   1. Reflect the worst vertex through the opposite face.
//   2. If that is the vertex just made, reflect the second worst, so as not to swing back.
//   3. When the best vertex has stayed for 1.65 n + 0.05 n² steps, the simplex is circling it:
//      shrink about it.
//
// Under noise, a vertex that has stayed for n + 1 steps is measured again, lest luck keep it there.
// The simplex is regular in units of each variable's first step. A vertex may lie beyond a bound,
// where it takes the value of the nearest point inside: the simplex can then slide along the bound.
#include <ravine/plugin.hpp>

#include "numerics/linalg/limits.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

struct Vertex {
  Vector place;
  Point point{};  ///< At the nearest point inside the bounds.
  std::size_t age = 0;
};

/// The corners of a regular simplex with unit edges, stretched by `steps`.
std::vector<Vertex> regular_vertices(const Vector& start, View steps, bool centred) {
  const auto n = static_cast<double>(start.size());
  const double along = (std::sqrt(n + 1) + n - 1) / (n * std::sqrt(2.0));
  const double across = (std::sqrt(n + 1) - 1) / (n * std::sqrt(2.0));
  const double centre = centred ? (along + (n - 1) * across) / (n + 1) : 0;
  std::vector<Vertex> vertices(start.size() + 1, {start});
  for (std::size_t k = 0; k < vertices.size(); ++k) {
    for (std::size_t i = 0; i < start.size(); ++i) {
      const double offset = k == 0 ? 0 : k == i + 1 ? along : across;
      vertices[k].place[i] += (offset - centre) * steps[i];
    }
  }
  return vertices;
}

class RegularSimplex {
 public:
  RegularSimplex(const Problem& problem, std::vector<Vertex> vertices)
      : problem_(problem), vertices_(std::move(vertices)) {
    measure([](const Vertex&) { return true; });
  }

  const Vertex& best() const { return vertices_[0]; }

  void reflect() {
    const std::size_t n = problem_.size();
    const bool swings_back = has_reflected_ && vertices_[n].age == 0;
    Vertex& moved = vertices_[swings_back && n > 1 ? n - 1 : n];
    Vector shift(n);
    for (Vertex& vertex : vertices_) {
      for (std::size_t i = 0; i < n; ++i) shift[i] += vertex.place[i] - moved.place[i];
      ++vertex.age;
    }
    add_scaled(moved.place, 2 / static_cast<double>(n), shift);
    moved.age = 0;
    has_reflected_ = true;
    measure([](const Vertex& vertex) { return vertex.age == 0; });
  }

  void measure_old_vertices() {
    measure([&](const Vertex& v) { return v.age > 0 && v.age % vertices_.size() == 0; });
  }

  /// This also brings the best vertex back to the bounds, if it has drifted beyond them.
  void shrink(double factor) {
    const Vertex centre = best();
    for (Vertex& vertex : vertices_) {
      vertex.place = factor * (vertex.place - centre.place) + centre.point.x;
      vertex.age = 0;
    }
    has_reflected_ = false;
    measure([&](const Vertex& vertex) { return &vertex != &best(); });
  }

 private:
  /// Evaluates the chosen vertices as one batch, and sorts all: the best first, then the oldest.
  template <class Predicate>
  void measure(Predicate is_chosen) {
    std::vector<Vertex*> chosen;
    std::vector<Vector> xs;
    for (Vertex& vertex : vertices_) {
      if (!is_chosen(vertex)) continue;
      chosen.push_back(&vertex);
      xs.push_back(problem_.clamp(vertex.place));
    }
    std::vector<Point> points = problem_.evaluate(std::move(xs));
    for (std::size_t k = 0; k < chosen.size(); ++k) chosen[k]->point = std::move(points[k]);
    std::stable_sort(vertices_.begin(), vertices_.end(), [](const Vertex& a, const Vertex& b) {
      return better(a.point, b.point) || (!better(b.point, a.point) && a.age > b.age);
    });
  }

  const Problem& problem_;
  std::vector<Vertex> vertices_;
  bool has_reflected_ = false;
};

Ending regular_simplex(Stage& stage) {
  require_dense_matrices(stage, 3, "use `hooke-jeeves` or `l-bfgs-b`");
  const Problem& problem = stage.problem();
  const auto n = static_cast<double>(problem.size());
  const auto longest_stay = static_cast<std::size_t>(std::round(1.65 * n + 0.05 * n * n));
  const double tolerance = std::max(stage.option("tolerance").number(), 16 * epsilon);
  const double least_size = stage.option("least_size").number();
  const bool is_noisy = problem.is(RAVINE_NOISY);
  const bool remeasures = stage.option("remeasure") ? stage.option("remeasure").flag() : is_noisy;
  IterationLimit iterations(stage);

  const Point start = stage.start();
  const Vector steps = first_steps(stage, start.x);
  const bool centred = stage.option("orientation").text() == "centre";
  RegularSimplex simplex(problem, regular_vertices(start.x, steps, centred));
  double size = 1;
  while (size * relative_length(problem, simplex.best().point.x, steps) > tolerance) {
    if (!iterations.allows_another()) return iterations.ending();
    if (simplex.best().age > longest_stay && size > least_size) {
      const double smaller = std::max(size * stage.option("shrinkage").number(), least_size);
      simplex.shrink(smaller / size);
      size = smaller;
    } else {
      simplex.reflect();
      if (remeasures) simplex.measure_old_vertices();
    }
    const Vertex& best = simplex.best();
    if (is_noisy && !best.point.failed) stage.keep(candidate(best.point));
    stage.report(best.point, {{"size", size}, {"age", best.age}});
  }
  if (!is_noisy && better(start, simplex.best().point)) {
    return stalled("the simplex has shrunk about a point that is worse than the start");
  }
  return converged("the simplex has shrunk to the tolerance");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("regular-simplex", ravine::regular_simplex)

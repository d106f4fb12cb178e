// Drawing points all over a problem's box, and keeping the best that lie apart.
#pragma once

#include <memory>
#include <ravine/stage.hpp>
#include <string_view>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// A problem's bounds, or tighter ones.
struct Bounds {
  explicit Bounds(const Problem& problem)
      : lower(to_vector(problem.lower())), upper(to_vector(problem.upper())) {}

  /// The range of variable `i`. Where a bound is missing, it ends `radius` magnitudes from `start`.
  std::pair<double, double> around(const Problem& problem, View start, std::size_t i,
                                   double radius) const;

  Vector lower;
  Vector upper;
};

/// The box in which a global method looks: the bounds, and where one is missing, the stage's
/// option `radius` times the variable's magnitude from the start.
class SearchBox {
 public:
  explicit SearchBox(const Stage& stage);
  SearchBox(const Stage& stage, const Bounds& bounds, double radius);

  std::size_t size() const { return lower_.size(); }
  double lower(std::size_t i) const { return lower_[i]; }
  double upper(std::size_t i) const { return upper_[i]; }
  double width(std::size_t i) const { return upper_[i] - lower_[i]; }
  /// How many values variable `i` can take in the box; infinity for a real one.
  double choices(std::size_t i) const;
  /// Maps [0, 1] on to variable `i`. Each integer or catalogue value gets an equal share.
  double at(std::size_t i, double share) const;
  Vector at(Vector shares) const;
  /// The largest difference in a variable, as a share of the box's width.
  double distance(View a, View b) const;

 private:
  const Problem& problem_;
  Vector lower_;
  Vector upper_;
};

/// Draws points of a box by one of the designs `uniform`, `latin-hypercube` and `sobol`.
///
/// Sobol's sequence gets a random digital shift, so that it depends on the seed and stays evenly
/// spread. Beyond the 3667 dimensions of its tables, Latin hypercubes stand in for it.
class Sampler {
 public:
  Sampler(const SearchBox& box, std::string_view design, Random& random);
  ~Sampler();

  /// The next points. A Latin hypercube is complete in each call.
  std::vector<Vector> draw(std::size_t count);
  /// The same, one after another in one array.
  Vector draw_joined(std::size_t count);

 private:
  class Sobol;

  const SearchBox& box_;
  Random& random_;
  bool stratified_;
  std::unique_ptr<Sobol> sobol_;
};

/// The best points of a sample, no two of them close together. It reads the stage's options `keep`
/// and `separation`, and leaves its points to the next stage.
class Shortlist {
 public:
  /// Begins by surveying the candidates that the stage was given.
  Shortlist(const Stage& stage, const SearchBox& box);

  /// Evaluates the points as one batch, and reports it as an iteration.
  void sample(const std::vector<Vector>& xs);
  /// The same, for points that stand one after another.
  void sample_joined(View xs);
  /// How many points to sample at a time: few enough for memory, and for the budget that is left.
  std::size_t batch_size() const;
  /// `converged` with this message, unless no point had a value.
  Ending ending(std::string message) const;

 private:
  const Stage& stage_;
  const SearchBox& box_;
  std::size_t keep_;
  double separation_;
  std::size_t surveyed_ = 0;
  std::vector<Point> best_;  ///< Only what ranks them, and their x.
};

}  // namespace ravine

// For a given design, the values of the parameters at which each function is worst.
//
// Function 0 is the objective, and function j + 1 is constraint j.
#pragma once

#include <map>
#include <ravine/stage.hpp>

#include "numerics/reformulation/partition.hpp"

namespace ravine {

/// The parameters, which are the inner variables, with their ranges as bounds.
struct Parameters {
  /// Reads the stage's option `parameters`.
  static Parameters read(const Stage& stage);

  /// Such as "w = 1.5, T = 20".
  std::string describe(View values) const;

  Partition split;
  std::vector<Variable> ranges;
};

/// A local maximum of a function's badness: its value, or for an equality its absolute value.
struct Peak {
  Vector at;
  double badness = -infinity;
  double value = not_a_number;
};

struct WorstCase {
  std::vector<Peak> peaks;    ///< The worst first. Empty if no point had a value.
  std::vector<bool> depends;  ///< For each parameter, whether it was seen to matter.
};

struct Attack {
  Vector design;
  std::vector<WorstCase> functions;
  Vector failed_at;  ///< Values of the parameters at which the model failed; empty for none.
};

class Adversary {
 public:
  Adversary(const Stage& stage, const Parameters& parameters);

  /// Looks first at the corners of the ranges and at `suspects`. From the worst of them it runs
  /// the stage's `search` along one parameter after another, until none is left that gains. A
  /// function that depends on several is also searched in all of them together.
  Attack attack(const Vector& design, const std::vector<Vector>& suspects);

 private:
  WorstCase find_worst(std::size_t function, const std::vector<Vector>& starts);
  std::vector<Peak> sweep(std::size_t function, Peak& top, WorstCase& worst);
  std::vector<Peak> search_along(std::size_t p, std::size_t function, const Vector& through,
                                 WorstCase& worst);

  // joint_search.cpp
  static std::vector<Vector> spread_over(const Parameters& parameters, Node count);
  std::vector<Peak> hilltops(std::size_t function);
  bool depends_on_several(std::size_t function, const Peak& top, const std::vector<Peak>& hilltops,
                          const WorstCase& worst);
  std::vector<Peak> search_together(std::size_t function, const Peak& top, const WorstCase& worst);

  /// Gives a search, which minimises, the function's badness at the batch's `settings`.
  void answer(std::size_t function, const std::vector<Vector>& settings, const Batch& batch);
  void evaluate(const std::vector<Vector>& settings);
  Peak measure(std::size_t function, const Vector& setting);

  const Stage& stage_;
  const Problem& problem_;
  const Parameters& parameters_;
  std::vector<Vector> corners_;
  std::vector<Vector> sample_;  ///< Spread over all the ranges. Empty for one parameter.
  Attack current_;
  std::map<Vector, Point> seen_;  ///< One evaluation serves the searches of all the functions.
};

}  // namespace ravine

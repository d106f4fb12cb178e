// The problem that the host holds: the formulas' own, which for a fit also offers its two sides.
#pragma once

#include <ravine/model.hpp>
#include <ravine/setup.hpp>

#include "fit_sides.hpp"

namespace ravine::formula {

class OpenProblem : public ravine_problem {
 public:
  /// `sides` is null unless the goal is a fit. It must live as long as `model`.
  OpenProblem(Model model, const FitSides* sides);

  const Model& model() const { return model_; }

 private:
  Model model_;
  const FitSides* sides_;
  ravine_fit fit_{};
};

/// Reports what `open` throws, as for any model, and then returns null.
const ravine_problem* open_for_host(OpenProblem (*open)(const Setup&), const ravine_setup* setup);

}  // namespace ravine::formula

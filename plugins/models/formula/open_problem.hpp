// The problem that the host holds: the formulas' own, with the extensions that they offer.
#pragma once

#include <functional>
#include <ravine/model.hpp>
#include <ravine/setup.hpp>
#include <string_view>

namespace ravine::formula {

class OpenProblem : public ravine_problem {
 public:
  /// Returns null for an extension that it lacks, which is then asked of the model.
  using Extensions = std::function<const void*(std::string_view name, std::uint32_t revision)>;

  OpenProblem(Model model, Extensions extensions);

  const Model& model() const { return model_; }

 private:
  Model model_;
  Extensions extensions_;
};

/// Reports what `open` throws, as for any model, and then returns null.
const ravine_problem* open_for_host(OpenProblem (*open)(const Setup&), const ravine_setup* setup);

}  // namespace ravine::formula

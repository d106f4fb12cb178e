#include "compiled_model.hpp"

#include <memory>

#include "analysis/factoring.hpp"
#include "analysis/forms.hpp"
#include "terms/terms.hpp"

namespace ravine::formula {
namespace {

/// What a model keeps. Its parts refer to one another, so it stays where it is made.
struct Formulas {
  Formulas(Graph made, const Functions& functions, const Shape& shape)
      : graph(std::move(made)), points(graph, functions, shape) {}

  void evaluate(const Batch& batch) const {
    points.evaluate(batch);
    for (std::size_t i = 0; fits && i < batch.size(); ++i) {
      if (const Call call = batch[i]; call.status == RAVINE_POINT_OK) fits->evaluate(call);
    }
  }

  Graph graph;
  PointEvaluator points;
  std::optional<Fits> fits;
  std::shared_ptr<const Dynamics> dynamics;
};

/// Offers what `part` has under this name, if anything.
template <class Part>
void offer_from(const Part& part, Model& model, const char* name, std::uint32_t revision) {
  const void* extension = part ? part->extension(name, revision) : nullptr;
  if (extension != nullptr) model.offer(name, revision, extension);
}

void offer_extensions(Model& model, const Formulas& formulas) {
  offer_from(formulas.fits, model, RAVINE_FIT_SIDES, RAVINE_FIT_SIDES_REVISION);
  offer_from(formulas.fits, model, RAVINE_FIT_RESPONSES, RAVINE_FIT_RESPONSES_REVISION);
  offer_from(formulas.fits, model, RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION);
  offer_from(formulas.fits, model, RAVINE_FIT_HINTS, RAVINE_FIT_HINTS_REVISION);
  offer_from(formulas.dynamics, model, RAVINE_TRAJECTORY, RAVINE_TRAJECTORY_REVISION);
}

}  // namespace

Model compile_model(const Setup& setup, Graph graph, const Functions& functions, Shape shape,
                    std::optional<FitSet> fit, const std::shared_ptr<const Dynamics>& dynamics) {
  const auto formulas = std::make_shared<Formulas>(std::move(graph), functions, shape);
  shape.flags |= RAVINE_GRADIENTS | RAVINE_BATCHED | RAVINE_CONCURRENT;
  if (fit) {
    formulas->fits.emplace(formulas->graph, std::move(*fit), setup);
    formulas->fits->guess_scales(shape.variables);
  }
  if (!fit || formulas->fits->has_hessian()) shape.flags |= RAVINE_HESSIANS;
  if (dynamics) dynamics->amend(shape);
  formulas->dynamics = dynamics;
  formulas->points.declare_patterns(shape.structure, /*with_hessian=*/!fit);
  describe_forms(formulas->graph, functions, shape);

  Model model = Model::batched(std::move(shape),
                               [formulas](const Batch& batch) { formulas->evaluate(batch); });
  offer_extensions(model, *formulas);
  offer_terms(model, model.shape(), formulas->graph, functions);
  offer_factors(model, formulas->graph, functions);
  return model;
}

}  // namespace ravine::formula

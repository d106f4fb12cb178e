#include "embedding/c_model.hpp"

#include <algorithm>
#include <stdexcept>

namespace ravine::host {
namespace {

/// Acts on what one of the program's functions returned, and says whether the point is good.
bool heed(std::int32_t code, const Call& call) {
  if (code == RAVINE_POINT_FAILED) call.fail("the function gave no value");
  if (code != RAVINE_POINT_OK && code != RAVINE_POINT_FAILED)
    throw Broken("its function returned " + std::to_string(code));
  return code == RAVINE_POINT_OK;
}

}  // namespace

CProblem CProblem::completed(bool is_asked) const {
  if (shape.residual_count > 0 && (shape.flags & RAVINE_MAXIMIZE) != 0)
    throw std::invalid_argument("residuals cannot be maximised");
  if (shape.residual_count == 0 && (shape.flags & RAVINE_EQUATIONS) != 0)
    throw std::invalid_argument("RAVINE_EQUATIONS needs `ravine_set_residuals`");
  if (shape.variables.empty() && (function != nullptr || !shape.constraints.empty()))
    throw std::invalid_argument("the problem has no variables; call `ravine_add_variable`");
  if (hessian_function != nullptr && (shape.flags & RAVINE_GRADIENTS) == 0)
    throw std::invalid_argument("a function for the Hessian needs RAVINE_GRADIENTS");

  CProblem whole = *this;
  const std::size_t n = shape.variables.size();
  if (jacobian) declare_jacobian(*whole.jacobian, whole.shape);
  for (const auto& [row, form] : forms) declare_form(row, form, whole.shape);
  if (hessian) {
    hessian->check(n, n, "Hessian");
    whole.shape.structure.hessian = whole.hessian->pack(0, n);
  }
  if (hessian_function != nullptr && !is_asked) whole.shape.flags |= RAVINE_HESSIANS;
  return whole;
}

Model CProblem::model() const {
  return Model::pointwise(shape, [problem = *this](const Call& call) { problem.evaluate(call); });
}

void CProblem::evaluate(const Call& call) const {
  if (function == nullptr)
    throw Broken("the problem has no function; call `ravine_set_function`, or ask and tell");
  Rows room(call, shape, jacobian);
  double* const values = room.values().data();
  double* const slopes = room.jacobian().empty() ? nullptr : room.jacobian().data();
  if (!heed(function(data, call.x.data(), values, slopes), call)) return;
  answer(call, shape, values, slopes, jacobian);
  if (!call.packed_hessian.empty()) give_hessian(call);
}

void CProblem::give_hessian(const Call& call) const {
  Vector weights(call.weights.begin(), call.weights.end());
  if ((shape.flags & RAVINE_MAXIMIZE) != 0) weights[0] = -weights[0];
  Vector listed(hessian->entries().size());
  if (!heed(hessian_function(hessian_data, call.x.data(), weights.data(), listed.data()), call))
    return;
  std::ranges::fill(call.packed_hessian, 0);
  for (std::size_t k = 0; k < listed.size(); ++k)
    call.packed_hessian[hessian->entries()[k].place] += listed[k];
}

}  // namespace ravine::host

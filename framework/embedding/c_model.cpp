#include "embedding/c_model.hpp"

#include <algorithm>
#include <stdexcept>

#include "preparation/request.hpp"

namespace ravine::host {
namespace {

constexpr const char* no_value = "the function gave no value";

/// Whether one of the program's functions has returned a point's values.
bool is_good(std::int32_t code) {
  if (code != RAVINE_POINT_OK && code != RAVINE_POINT_FAILED)
    throw Broken("its function returned " + std::to_string(code));
  return code == RAVINE_POINT_OK;
}

}  // namespace

void CProblem::check() const {
  check_criteria(shape);
  if (!shape.criteria.empty() &&
      (shape.residual_count > 0 || (shape.flags & RAVINE_MAXIMIZE) != 0 ||
       hessian_function != nullptr))
    throw std::invalid_argument(
        "criteria go with no residuals, RAVINE_MAXIMIZE or Hessian function");
  if (shape.residual_count == 0 && (shape.flags & RAVINE_FIT) != 0)
    throw std::invalid_argument("RAVINE_FIT needs `ravine_set_residuals`");
  if (!differenced.empty() && std::ranges::max(differenced) >= row_count(shape))
    throw std::invalid_argument("`ravine_set_differenced` names a row that the problem lacks");
  if (shape.residual_count > 0 && (shape.flags & RAVINE_MAXIMIZE) != 0)
    throw std::invalid_argument("residuals cannot be maximised");
  if (shape.residual_count == 0 && (shape.flags & RAVINE_EQUATIONS) != 0)
    throw std::invalid_argument("RAVINE_EQUATIONS needs `ravine_set_residuals`");
  if (shape.variables.empty() &&
      (function != nullptr || batch_function != nullptr || !shape.constraints.empty()))
    throw std::invalid_argument("the problem has no variables; call `ravine_add_variable`");
  if (hessian_function != nullptr && (shape.flags & RAVINE_GRADIENTS) == 0)
    throw std::invalid_argument("a function for the Hessian needs RAVINE_GRADIENTS");
}

CProblem CProblem::completed(bool is_asked) const {
  check();
  CProblem whole = *this;
  const std::size_t n = shape.variables.size();
  if (jacobian) declare_jacobian(*whole.jacobian, whole.shape);
  for (const auto& [row, form] : forms) declare_form(row, form, whole.shape);
  if (hessian) {
    hessian->check(n, n, "Hessian");
    whole.shape.structure.hessian = whole.hessian->pack(0, n);
  }
  if (hessian_function != nullptr && !is_asked) whole.shape.flags |= RAVINE_HESSIANS;
  if (batch_function != nullptr) whole.shape.flags |= RAVINE_BATCHED;
  if (differenced.empty()) return whole;
  if (is_asked) whole.shape.flags &= ~std::uint32_t{RAVINE_GRADIENTS};
  std::vector<bool> is_differenced(row_count(shape));
  for (const std::size_t row : differenced) is_differenced[row] = true;
  whole.differences.emplace(shape, jacobian, is_differenced);
  return whole;
}

Model CProblem::model(const Request& request) const {
  const auto either = [problem = *this, &request](const auto& points) {
    problem.evaluate(points, request);
  };
  return batch_function != nullptr ? Model::batched(shape, either)
                                   : Model::pointwise(shape, either);
}

bool CProblem::call_one(const double* x, double* values, double* slopes) const {
  if (function != nullptr) return is_good(function(data, x, values, slopes));
  if (batch_function == nullptr)
    throw Broken("the problem has no function; call `ravine_set_function`, or ask and tell");
  std::int32_t status = RAVINE_POINT_OK;
  return is_good(batch_function(data, 1, x, values, slopes, &status)) && is_good(status);
}

void CProblem::evaluate(const Call& call, const Request& request) const {
  Rows room(call, shape, jacobian);
  double* const slopes = room.jacobian().empty() ? nullptr : room.jacobian().data();
  if (!call_one(call.x.data(), room.values().data(), slopes)) return call.fail(no_value);
  finish(call, room.values(), room.jacobian(), request);
}

void CProblem::evaluate(const Batch& batch, const Request& request) const {
  const std::size_t count = batch.size();
  if (count == 0) return;
  const std::size_t height = row_count(shape);
  const std::size_t slope_count = Rows(batch[0], shape, jacobian).jacobian().size();
  Vector values(count * height, not_a_number);
  Vector slopes(count * slope_count);
  std::vector<std::int32_t> status(count, RAVINE_POINT_OK);
  const bool has_any =
      is_good(batch_function(data, count, batch.raw().x, values.data(),
                             slopes.empty() ? nullptr : slopes.data(), status.data()));
  for (std::size_t p = 0; p < count; ++p) {
    if (has_any && is_good(status[p])) {
      finish(batch[p], std::span(values).subspan(p * height, height),
             std::span(slopes).subspan(p * slope_count, slope_count), request);
    } else {
      batch[p].fail(no_value);
    }
  }
}

void CProblem::finish(const Call& call, std::span<const double> values, std::span<double> slopes,
                      const Request& request) const {
  if (differences && !slopes.empty()) {
    differences->fill(*request.settled, call.x, values, slopes,
                      [this](std::span<const double> x, std::span<double> rows) {
                        return call_one(x.data(), rows.data(), nullptr);
                      });
  }
  answer(call, shape, values.data(), slopes.data(), jacobian);
  if (!call.packed_hessian.empty()) give_hessian(call);
}

void CProblem::give_hessian(const Call& call) const {
  Vector weights(call.weights.begin(), call.weights.end());
  if ((shape.flags & RAVINE_MAXIMIZE) != 0) weights[0] = -weights[0];
  Vector listed(hessian->entries().size());
  if (!is_good(hessian_function(hessian_data, call.x.data(), weights.data(), listed.data())))
    return call.fail(no_value);
  std::ranges::fill(call.packed_hessian, 0);
  for (std::size_t k = 0; k < listed.size(); ++k)
    call.packed_hessian[hessian->entries()[k].place] += listed[k];
}

}  // namespace ravine::host

#include "model/called_model.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <ravine/errors.hpp>

namespace ravine::host {
namespace {

/// A quiet NaN that no arithmetic makes. Any other NaN still fails its point.
constexpr std::uint64_t unwritten_bits = 0x7ff8'7261'7669'6e65;

bool is_unwritten(double number) { return std::bit_cast<std::uint64_t>(number) == unwritten_bits; }

bool has_sums(const ravine_problem& model) {
  return model.residual_count + model.criterion_count > 0 && (model.flags & RAVINE_NO_GOAL) == 0;
}

/// The group of values that is summed: the residuals, or else the outputs, which begin with the
/// criteria.
std::size_t summed_group(const ravine_problem& model) { return model.residual_count > 0 ? 2 : 3; }

double criterion_factor(const ravine_problem& model, std::size_t k) {
  const double scale = model.criterion_scales[k];
  return model.criterion_signs[k] * model.criterion_weights[k] / (scale > 0 ? scale : 1);
}

const double* summed_rows(const ravine_problem& model, const ravine_batch& batch, std::size_t p) {
  return model.residual_count > 0 ? batch.residuals + p * model.residual_count
                                  : batch.outputs + p * model.output_count;
}

double sum_of_rows(const ravine_problem& model, const double* rows) {
  double sum = 0;
  for (std::size_t k = 0; k < model.residual_count; ++k) sum += rows[k] * rows[k];
  for (std::size_t k = 0; model.residual_count == 0 && k < model.criterion_count; ++k)
    sum += criterion_factor(model, k) * rows[k];
  return sum;
}

bool sum_gradient(const ravine_problem& model, const ravine_batch& batch, std::size_t p) {
  const Layout layout(model);
  const std::size_t group = summed_group(model);
  const std::span<const double> jacobian = layout.entries(batch, group, p);
  const double* rows = summed_rows(model, batch, p);
  const bool is_squares = model.residual_count > 0;
  if (jacobian.empty() || (is_squares && is_unwritten(rows[0]))) return false;
  double* gradient = batch.gradient + p * layout.n;
  std::fill_n(gradient, layout.n, 0);
  for (std::size_t row = 0; row < (is_squares ? model.residual_count : model.criterion_count);
       ++row) {
    const double factor = is_squares ? 2 * rows[row] : criterion_factor(model, row);
    layout.for_row(group, row,
                   [&](std::size_t i, std::size_t k) { gradient[i] += factor * jacobian[k]; });
  }
  return true;
}

}  // namespace

void mark_sums_unwritten(const ravine_problem& model, const ravine_batch& batch) {
  if (!has_sums(model)) return;
  const auto mark = std::bit_cast<double>(unwritten_bits);
  for (std::size_t p = 0; p < batch.count; ++p) {
    batch.objective[p] = mark;
    if (model.residual_count > 0) batch.residuals[p * model.residual_count] = mark;
    if (batch.gradient != nullptr) batch.gradient[p * model.variable_count] = mark;
  }
}

bool complete_sums(const ravine_problem& model, const ravine_batch& batch) {
  bool is_complete = true;
  for (std::size_t p = 0; p < batch.count && has_sums(model); ++p) {
    if (batch.status[p] != RAVINE_POINT_OK) continue;
    if (is_unwritten(batch.objective[p]))
      batch.objective[p] = sum_of_rows(model, summed_rows(model, batch, p));
    if (batch.gradient != nullptr && is_unwritten(batch.gradient[p * model.variable_count]))
      is_complete = sum_gradient(model, batch, p) && is_complete;
  }
  return is_complete;
}

CalledModel::CalledModel(const ravine_problem& model, const TrappingMode& mode)
    : model_(model), mode_(mode), is_plain_(!mode && !has_sums(model)) {
  ravine_problem& front = front_;
  std::memcpy(&front, &model, std::min(model.size, sizeof front));
  front_.owner = this;
  front.size = sizeof front;
  front.evaluate = [](const ravine_problem* self, const ravine_batch* batch) -> ravine_code {
    try {
      return static_cast<const Front*>(self)->owner->evaluate(*batch);
    } catch (...) {
      detail::tell(batch->why, detail::current_message());
      return RAVINE_ERROR;
    }
  };
  front.extension = [](const ravine_problem* self, const char* name, std::uint32_t revision) {
    return extension_of(static_cast<const Front*>(self)->owner->model_, name, revision);
  };
}

ravine_code CalledModel::evaluate(const ravine_batch& batch) {
  if (batch.gradient != nullptr && leaves_gradients_) return call_with_jacobian(batch);
  const ravine_code code = call(batch);
  if (code != RAVINE_OK || complete_sums(model_, batch)) return code;
  leaves_gradients_ = true;
  return call_with_jacobian(batch);
}

ravine_code CalledModel::call(const ravine_batch& batch) const {
  mark_sums_unwritten(model_, batch);
  const CallersTraps traps(mode_);
  return model_.evaluate(&model_, &batch);
}

/// Also asks for all that the gradient is made of.
ravine_code CalledModel::call_with_jacobian(const ravine_batch& batch) const {
  const Layout layout(model_);
  const Field jacobian = layout.stored(summed_group(model_));
  ravine_batch wider = batch;
  Vector spare(batch.*jacobian == nullptr ? batch.count * layout.width(jacobian) : 0);
  if (!spare.empty()) wider.*jacobian = spare.data();
  wider.flags &= ~std::uint32_t{RAVINE_VALUES_KNOWN};
  wider.size = size_in_use(wider);
  const ravine_code code = call(wider);
  if (code == RAVINE_OK) complete_sums(model_, wider);
  return code;
}

}  // namespace ravine::host

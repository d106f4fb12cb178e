#include "function_model.hpp"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "arrays.hpp"

namespace ravine::binding {
namespace {

/// As `_model.py` numbers them.
enum Wants : unsigned { values = 1, slopes = 2, curvature = 4 };

unsigned wants_of(const Batch& batch) {
  const Want want = batch.want();
  const bool has_slopes =
      has(want, Want::gradient | Want::constraint_jacobian | Want::residual_jacobian |
                    Want::packed_constraint_jacobian | Want::packed_residual_jacobian);
  return ((batch.raw().flags & RAVINE_VALUES_KNOWN) == 0 ? values : 0U) |
         (has_slopes ? slopes : 0U) |
         (has(want, Want::hessian | Want::packed_hessian) ? curvature : 0U);
}

/// The host asks for a matrix in only one of its two forms.
std::span<double> either(std::span<double> dense, std::span<double> packed) {
  return packed.empty() ? dense : packed;
}

/// Of `count` points from the one at `place`.
void take_answer(nb::handle answer, const Batch& batch, std::size_t place, std::size_t count) {
  const Call first = batch[place];
  if (PyFloat_Check(answer.ptr())) {
    first.objective = PyFloat_AsDouble(answer.ptr());
    return;
  }
  if (nb::isinstance<nb::str>(answer)) {
    for (std::size_t p = 0; p < count; ++p) batch[place + p].fail(nb::cast<const char*>(answer));
    return;
  }
  const std::array<std::span<double>, 8> arrays{
      std::span(&first.objective, 1),
      first.gradient,
      first.constraints,
      first.residuals,
      first.outputs,
      either(first.constraint_jacobian, first.packed_constraint_jacobian),
      either(first.residual_jacobian, first.packed_residual_jacobian),
      either(first.hessian, first.packed_hessian)};
  const auto parts = nb::borrow<nb::tuple>(answer);
  for (std::size_t a = 0; a < std::min(arrays.size(), parts.size()); ++a) {
    const nb::handle given = parts[a];
    if (given.is_none() || arrays[a].empty()) continue;
    if (PyFloat_Check(given.ptr())) {
      arrays[a][0] = PyFloat_AsDouble(given.ptr());
      continue;
    }
    const Numbers numbers(given);
    if (numbers.span().size() != count * arrays[a].size())
      throw std::length_error("the function's answer has changed its size");
    std::ranges::copy(numbers.span(), arrays[a].data());  // Point after point, as in the batch.
  }
}

/// For the point at `place`, or for the whole batch. Returns whether there was an answer.
bool ask(nb::handle answer, const Batch& batch, std::size_t place, bool is_batched) {
  const std::size_t count = is_batched ? batch.size() : 1;
  const auto array = [&](std::span<const double> first) {
    return is_batched ? to_array({first.data(), count * first.size()}, count) : to_array(first);
  };
  const Call call = batch[place];
  const nb::object weights = batch.weights().empty() ? nb::none() : array(call.weights);
  const nb::object given = answer(array(call.x), wants_of(batch), weights);
  if (!given.is_none()) take_answer(given, batch, place, count);
  return !given.is_none();
}

Pattern pattern_from(nb::handle pair) {
  if (pair.is_none()) return {};
  return {nb::cast<Pattern::Indices>(pair[0]), nb::cast<Pattern::Indices>(pair[1])};
}

}  // namespace

Model function_model(Shape shape, Bridge& bridge, nb::handle answer) {
  const bool is_batched = (shape.flags & RAVINE_BATCHED) != 0;
  return Model::batched(std::move(shape), [is_batched, &bridge, answer](const Batch& batch) {
    const std::size_t step = is_batched ? batch.size() : 1;
    for (std::size_t place = 0; place < batch.size(); place += step) {
      bool is_answered = false;
      bridge.call_python([&] { is_answered = ask(answer, batch, place, is_batched); });
      if (!is_answered) throw Stopped{};
    }
  });
}

Shape shape_from(nb::handle description) {
  Shape shape;
  shape.variables = nb::cast<std::vector<Variable>>(description.attr("variables"));
  for (const nb::handle row : description.attr("constraints"))
    shape.constraints.push_back({nb::cast<std::string>(row[0]), nb::cast<bool>(row[1])});
  shape.residual_count = nb::cast<std::size_t>(description.attr("residual_count"));
  shape.outputs = nb::cast<std::vector<std::string>>(description.attr("outputs"));
  shape.flags = nb::cast<std::uint32_t>(description.attr("flags"));
  Structure& structure = shape.structure;
  structure.constraint_jacobian = pattern_from(description.attr("constraint_pattern"));
  structure.residual_jacobian = pattern_from(description.attr("residual_pattern"));
  structure.hessian = pattern_from(description.attr("hessian_pattern"));
  for (const nb::handle is_linear : description.attr("linear"))
    structure.constraint_forms.push_back(nb::cast<bool>(is_linear) ? Form::linear : Form::general);
  return shape;
}

}  // namespace ravine::binding

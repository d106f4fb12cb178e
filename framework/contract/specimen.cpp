#include "contract/specimen.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ravine/random.hpp>

#include "evaluation/storage.hpp"

namespace ravine::host::contract {
namespace {

/// Fills the arrays beforehand, so that an entry which the model does not write shows.
constexpr double unwritten = -7.0123456789e299;

void check_written(const Vector& numbers, const char* what, const Vector& x) {
  if (std::find(numbers.begin(), numbers.end(), unwritten) == numbers.end()) return;
  throw Breach(fmt::format("at x = [{}] it does not write all of its {}; nothing is zeroed for it",
                           fmt::join(x, ", "), what));
}

}  // namespace

Specimen::Specimen(const Subject& subject) {
  const std::string& example = subject.info().example;
  subject.prepare(request_, !example.empty() ? example
                                             : fmt::format("problem: {{model: {}, minimize: 0}}",
                                                           subject.invocation()));
  prepared_.emplace(request_, true);
  const Node model = prepared_->file.problem["model"];
  const std::string_view used =
      !model ? formula_model : (model.is_map() ? model.key(0) : model).text();
  if (used != subject.info().name) throw Breach("its example uses another model");
}

std::string Specimen::value_name(std::size_t row) const {
  const Shape shape = shape_of(model());
  if (row == 0) return "the objective";
  if (--row < shape.constraints.size()) return '`' + shape.constraints[row].name + '`';
  row -= shape.constraints.size();
  if (row < shape.residual_count) return fmt::format("residual {}", row + 1);
  return '`' + shape.outputs[row - shape.residual_count] + '`';
}

double Specimen::weight(std::size_t row) const {
  if (row > model().constraint_count || (row == 0 && is(RAVINE_NO_GOAL))) return 0;
  return 0.5 + 0.25 * static_cast<double>(row % 7);
}

std::vector<Vector> Specimen::points() const {
  const detail::ShapeArrays allowed(prepared_->problem->shape());
  Random random(1);
  std::vector<Vector> points;
  for (const double reach : {0.0, 0.01, 0.1, 0.3, 1.0}) {
    Vector& x = points.emplace_back();
    for (std::size_t i = 0; i < model().variable_count; ++i) {
      const Variable& v = variable(i);
      const double radius = reach * std::max(std::abs(v.start), v.scale);
      x.push_back(snap(allowed.raw(), i,
                       random.uniform(std::max(v.lower, v.start - radius),
                                      std::min(v.upper, v.start + radius))));
    }
  }
  return points;
}

std::vector<Vector> Specimen::corners() const {
  std::vector<Vector> corners(3);
  for (std::size_t i = 0; i < model().variable_count; ++i) {
    const Variable& v = variable(i);
    corners[0].push_back(v.start);
    corners[1].push_back(std::isfinite(v.lower) ? v.lower : v.start);
    corners[2].push_back(std::isfinite(v.upper) ? v.upper : v.start);
  }
  return corners;
}

std::vector<Answer> Specimen::ask(const std::vector<Vector>& points, int order,
                                  std::uint32_t flags) const {
  const Layout layout(model());
  const std::size_t n = layout.n;
  ravine_batch like{};
  for (std::size_t g = 0; g < group_count && order >= 1; ++g) {
    const bool exists = g == 0 ? !is(RAVINE_NO_GOAL) : layout.rows[g] > 0;
    if (exists) ask_for(like, jacobian_fields[g]);
  }
  if (order == 2) ask_for(like, &ravine_batch::hessian);
  OwnedBatch owned(layout, points.size(), as_stored(like, layout));
  const OwnedBatch dense(layout, points.size(), like);
  ravine_batch batch = *owned;
  const LastWord why;
  batch.why = why.sink();
  batch.flags = flags;

  const auto read = [&](std::size_t p, Answer& answer) {
    copy_values(batch, p, *dense, p, layout);
    convert_matrices(batch, *dense, p, layout);
    const ravine_batch one = slice(*dense, layout, p, 1);
    const auto append = [](const double* array, std::size_t size, Vector& to) {
      for (std::size_t k = 0; k < size; ++k) to.push_back(array != nullptr ? array[k] : 0);
    };
    for (std::size_t g = 0; g < group_count; ++g) {
      const bool is_due = g > 0 || !is(RAVINE_NO_GOAL);
      const bool is_read = is_due && (flags & RAVINE_VALUES_KNOWN) == 0;
      append(is_read ? one.*value_fields[g] : nullptr, layout.rows[g], answer.values);
      if (order >= 1) append(one.*jacobian_fields[g], layout.rows[g] * n, answer.jacobian);
    }
    if (order == 2) append(one.hessian, n * n, answer.hessian);
  };
  std::vector<Answer> answers(points.size());
  for (std::size_t p = 0; p < points.size(); ++p) {
    std::copy(points[p].begin(), points[p].end(), owned.x(p).begin());
    for (std::size_t row = 0; wants_hessian(batch) && row < layout.weight_count(); ++row)
      owned.weights()[p * layout.weight_count() + row] = weight(row);
  }
  for (const Field field : answer_fields) {
    if (batch.*field != nullptr)
      std::fill_n(batch.*field, batch.count * layout.width(field), unwritten);
  }
  if (model().evaluate(&model(), &batch) != RAVINE_OK) {
    throw Breach("it broke, where at most a point should fail: " + why.text());
  }
  for (std::size_t p = 0; p < points.size(); ++p) {
    Answer& answer = answers[p];
    read(p, answer);
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (batch.status[p] != RAVINE_POINT_OK ||
        !std::all_of(answer.values.begin(), answer.values.end(), is_finite)) {
      answer = {true, {}, {}, {}};
    }
    check_written(answer.values, "values", points[p]);
    check_written(answer.jacobian, "first derivatives", points[p]);
    check_written(answer.hessian, "Hessian", points[p]);
    // A derivative that is not finite says "none here". As one value, it can be compared.
    std::replace_if(answer.jacobian.begin(), answer.jacobian.end(), std::not_fn(is_finite),
                    infinity);
    std::replace_if(answer.hessian.begin(), answer.hessian.end(), std::not_fn(is_finite), infinity);
  }
  return answers;
}

}  // namespace ravine::host::contract

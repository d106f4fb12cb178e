// The Solver's constructors for problems that are part of the embedding program.
#include "ravine/definition.hpp"

#include <algorithm>

#include "embedding/rows.hpp"
#include "preparation/request.hpp"
#include "ravine/solver.hpp"

namespace ravine {
namespace {

/// A Definition's functions: the goal's, then each constraint's.
struct Functions {
  Shape shape;
  std::vector<Definition::Array> values;
  std::vector<Definition::Array> derivatives;

  /// For a plain objective with no derivatives, whose values can go straight to their places.
  void give_values(const Call& call) const {
    values[0](call.x, {&call.objective, 1});
    if ((shape.flags & RAVINE_MAXIMIZE) != 0) call.objective = -call.objective;
    for (std::size_t k = 1; k < values.size(); ++k)
      values[k](call.x, call.constraints.subspan(k - 1, 1));
  }

  void give_rows(const Call& call) const {
    const std::size_t n = call.x.size();
    host::Rows room(call, shape);
    const std::span rows = room.values();
    const std::span jacobian = room.jacobian();
    for (std::size_t k = 0, row = 0; k < values.size(); ++k) {
      const std::size_t height = k == 0 ? host::goal_rows(shape) : 1;
      values[k](call.x, rows.subspan(row, height));
      if (!jacobian.empty()) derivatives[k](call.x, jacobian.subspan(row * n, height * n));
      row += height;
    }
    host::answer(call, shape, rows.data(), jacobian.data());
  }
};

}  // namespace

Solver::Solver(Shape shape)
    : Solver(Model::batched(std::move(shape), [](const Batch&) {
        throw Broken("the problem has no function; give it one, or use ask and tell");
      })) {}

Solver::Solver(Definition definition) : Solver(from_text("problem: {}")) {
  Shape& shape = definition.shape_;
  if (!definition.goal_.values) {
    shape.flags |= RAVINE_NO_GOAL;  // A formula may yet supply one.
    definition.goal_.values = [](Values, std::span<double> out) { out[0] = 0; };
  }
  std::vector<Definition::Array> values{std::move(definition.goal_.values)};
  std::vector<Definition::Array> derivatives{std::move(definition.goal_.derivatives)};
  for (Definition::Function& constraint : definition.constraints_) {
    values.push_back(std::move(constraint.values));
    derivatives.push_back(std::move(constraint.derivatives));
  }
  if (std::find(derivatives.begin(), derivatives.end(), nullptr) == derivatives.end())
    shape.flags |= RAVINE_GRADIENTS;

  Functions functions{shape, std::move(values), std::move(derivatives)};
  model(Model::batched(
      shape, [functions = std::move(functions), &thrown = request_->thrown](const Batch& batch) {
        try {
          const bool is_plain = functions.shape.residual_count == 0 && batch.want() == Want::values;
          for (std::size_t p = 0; p < batch.size(); ++p)
            is_plain ? functions.give_values(batch[p]) : functions.give_rows(batch[p]);
        } catch (...) {
          thrown.keep();  // It cannot pass through the plugins, so it goes round them.
          throw Broken(detail::current_message());
        }
      }));
}

Solver& Solver::model(Model model) {
  request_->model = std::move(model);
  return *this;
}

}  // namespace ravine

// The Solver's constructors for problems that are part of the embedding program.
#include "ravine/definition.hpp"

#include <algorithm>

#include "embedding/request.hpp"
#include "embedding/rows.hpp"
#include "ravine/solver.hpp"

namespace ravine {

Solver::Solver(Shape shape)
    : Solver(Model::batched(std::move(shape), [](const Batch&) {
        throw Broken("the problem has no function; give it one, or use ask and tell");
      })) {}

Solver::Solver(Definition definition) : Solver(from_text("problem: {}")) {
  using Function = Definition::Function;
  Shape& shape = definition.shape_;
  if (!definition.goal_.values) shape.flags |= RAVINE_NO_GOAL;
  std::vector<Function> functions = std::move(definition.constraints_);
  functions.insert(functions.begin(), std::move(definition.goal_));
  if (std::all_of(functions.begin(), functions.end(),
                  [](const Function& f) { return static_cast<bool>(f.derivatives); })) {
    shape.flags |= RAVINE_GRADIENTS;
  }

  auto evaluate = [shape, functions = std::move(functions)](const Call& call) {
    const std::size_t n = call.x.size();
    host::Rows room(call, shape);
    const std::span rows = room.values();
    const std::span jacobian = room.jacobian();
    for (std::size_t k = 0, row = 0; k < functions.size(); ++k) {
      const std::size_t height = k == 0 ? host::goal_rows(shape) : 1;
      if (functions[k].values) functions[k].values(call.x, rows.subspan(row, height));
      if (!jacobian.empty())
        functions[k].derivatives(call.x, jacobian.subspan(row * n, height * n));
      row += height;
    }
    host::answer(call, shape, rows.data(), jacobian.data());
  };
  model(Model::batched(
      shape, [evaluate = std::move(evaluate), &thrown = request_->thrown](const Batch& batch) {
        try {
          for (std::size_t p = 0; p < batch.size(); ++p) evaluate(batch[p]);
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

// The Solver's constructors for problems that are part of the embedding program.
#include "ravine/definition.hpp"

#include <algorithm>
#include <stdexcept>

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
  host::JacobianEntries listed{};
  std::vector<std::size_t> slope_counts{};  ///< Of each function.

  std::size_t height(std::size_t k) const { return k == 0 ? host::goal_rows(shape) : 1; }

  /// A function that does not list its variables uses them all.
  void add(Definition::Array value, Definition::Array derivative,
           const std::optional<std::vector<Pattern::Indices>>& uses, Form form) {
    const std::size_t k = values.size();
    const std::size_t first_row = k == 0 ? 0 : height(0) + k - 1;
    const std::size_t n = shape.variables.size();
    if (uses && uses->size() != height(k))
      throw std::invalid_argument("`uses` or `each_uses` must list the variables of each row once");
    values.push_back(std::move(value));
    derivatives.push_back(std::move(derivative));
    slope_counts.push_back(0);
    for (std::size_t row = 0; row < height(k); ++row) {
      const std::size_t count = uses ? (*uses)[row].size() : n;
      slope_counts.back() += count;
      for (std::size_t i = 0; listed && i < count; ++i)
        listed->add(first_row + row, uses ? (*uses)[row][i] : i);
      if (form != Form::general) host::declare_form(first_row + row, form, shape);
    }
  }

  /// For a plain objective with no derivatives, whose values can go straight to their places.
  void give_values(const Call& call) const {
    values[0](call.x, {&call.objective, 1});
    if ((shape.flags & RAVINE_MAXIMIZE) != 0) call.objective = -call.objective;
    for (std::size_t k = 1; k < values.size(); ++k)
      values[k](call.x, call.constraints.subspan(k - 1, 1));
  }

  void give_rows(const Call& call) const {
    host::Rows room(call, shape, listed);
    const std::span rows = room.values();
    const std::span jacobian = room.jacobian();
    for (std::size_t k = 0, row = 0, slope = 0; k < values.size(); ++k) {
      values[k](call.x, rows.subspan(row, height(k)));
      if (!jacobian.empty()) derivatives[k](call.x, jacobian.subspan(slope, slope_counts[k]));
      row += height(k);
      slope += slope_counts[k];
    }
    host::answer(call, shape, rows.data(), jacobian.data(), listed);
  }
};

Pattern coupling_pattern(const std::vector<std::pair<std::size_t, std::size_t>>& pairs,
                         std::size_t n) {
  host::ListedEntries entries;
  for (const auto& [i, j] : pairs) entries.add(std::max(i, j), std::min(i, j));
  entries.check(n, n, "Hessian");
  return entries.pack(0, n);
}

}  // namespace

Solver::Solver(Shape shape)
    : Solver(Model::batched(std::move(shape), [](const Batch&) {
        throw Broken("the problem has no function; give it one, or use ask and tell");
      })) {}

Solver::Solver(Definition definition) : Solver(from_text("problem: {}")) {
  Functions functions{std::move(definition.shape_), {}, {}};
  Shape& whole = functions.shape;
  if (!definition.goal_.values) {
    whole.flags |= RAVINE_NO_GOAL;  // A formula may yet supply one.
    definition.goal_.values = [](Values, std::span<double> out) { out[0] = 0; };
  }
  std::vector<Definition::Function>& all = definition.constraints_;
  all.insert(all.begin(), std::move(definition.goal_));
  if (std::ranges::all_of(all, [](const auto& f) { return f.derivatives != nullptr; }))
    whole.flags |= RAVINE_GRADIENTS;
  if (std::ranges::any_of(all, [](const auto& f) { return f.uses.has_value(); }))
    functions.listed.emplace();
  for (Definition::Function& f : all)
    functions.add(std::move(f.values), std::move(f.derivatives), f.uses, f.form);
  if (functions.listed) host::declare_jacobian(*functions.listed, whole);
  if (definition.couplings_)
    whole.structure.hessian = coupling_pattern(*definition.couplings_, whole.variables.size());

  const Shape shape = whole;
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

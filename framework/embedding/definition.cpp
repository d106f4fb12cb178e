// The Solver's constructors for problems that are part of the embedding program.
#include "ravine/definition.hpp"

#include <algorithm>
#include <stdexcept>

#include "embedding/partial_differences.hpp"
#include "embedding/rows.hpp"
#include "evaluation/batch.hpp"
#include "preparation/request.hpp"
#include "ravine/solver.hpp"

namespace ravine {
namespace {

/// One of a Definition's functions, and where its answers lie among the rows and their slopes.
struct Block {
  Definition::Callback callback;
  std::size_t first_row;
  std::size_t height;
  std::size_t first_slope;
  std::size_t slope_count = 0;

  bool has_slopes() const { return callback.joint || callback.derivatives; }

  void give_values(Values x, std::span<double> values) const {
    callback.joint ? callback.joint(x, values, {}) : callback.values(x, values);
  }
  /// `slopes` is empty unless they are wanted.
  void give(Values x, std::span<double> values, std::span<double> slopes) const {
    if (callback.joint) return callback.joint(x, values, slopes);
    callback.values(x, values);
    if (!slopes.empty() && callback.derivatives) callback.derivatives(x, slopes);
  }
};

/// A Definition's functions: the goal's, then the constraints'.
struct Functions {
  Shape shape;
  const host::Request& request;
  std::vector<Block> blocks{};
  host::JacobianEntries listed{};
  /// For the goal, and for the constraints: a method may want the slopes of only one.
  std::vector<host::PartialDifferences> differences{};
  bool is_plain = true;  ///< Each function's values can go straight to their places.

  /// A function that does not list its variables uses them all.
  void add(Definition::Callback callback, std::size_t height,
           const std::optional<std::vector<Pattern::Indices>>& uses, Form form) {
    if (uses && uses->size() != height)
      throw std::invalid_argument("`uses` or `each_uses` must list the variables of each row once");
    const auto after_last = [&](std::size_t Block::*first, std::size_t Block::*count) {
      return blocks.empty() ? 0 : blocks.back().*first + blocks.back().*count;
    };
    Block block{std::move(callback), after_last(&Block::first_row, &Block::height), height,
                after_last(&Block::first_slope, &Block::slope_count)};
    for (std::size_t row = 0; row < height; ++row) {
      const std::size_t count = uses ? (*uses)[row].size() : shape.variables.size();
      block.slope_count += count;
      for (std::size_t i = 0; listed && i < count; ++i)
        listed->add(block.first_row + row, uses ? (*uses)[row][i] : i);
      if (form != Form::general) host::declare_form(block.first_row + row, form, shape);
    }
    if (block.callback.is_batched) shape.flags |= RAVINE_BATCHED;
    is_plain = is_plain && !block.callback.is_batched && !host::has_summed_goal(shape);
    blocks.push_back(std::move(block));
  }

  void difference_the_rest() {
    for (const bool of_goal : {true, false}) {
      std::vector<bool> rows;
      for (const Block& block : blocks)
        rows.resize(rows.size() + block.height, is_differenced(block, of_goal));
      differences.emplace_back(shape, listed, rows);
    }
  }

  bool is_differenced(const Block& block, bool of_goal) const {
    return !block.has_slopes() && (&block == blocks.data()) == of_goal;
  }

  void evaluate(const Batch& batch) const {
    if (!is_plain || host::wants_derivatives(batch.raw())) return give_rows(batch);
    for (std::size_t p = 0; p < batch.size(); ++p) give_values(batch.raw(), p);
  }

  void give_values(const ravine_batch& batch, std::size_t p) const {
    const Values x(batch.x + p * shape.variables.size(), shape.variables.size());
    double& objective = batch.objective[p] = not_a_number;
    blocks[0].give_values(x, {&objective, 1});
    if ((shape.flags & RAVINE_MAXIMIZE) != 0) objective = -objective;
    for (const Block& block : std::span(blocks).subspan(1)) {
      const std::span rows(batch.constraints + p * shape.constraints.size() + block.first_row - 1,
                           block.height);
      std::ranges::fill(rows, not_a_number);
      block.give_values(x, rows);
    }
  }

  [[gnu::noinline]] void give_rows(const Batch& batch) const {
    const std::vector<BatchAnswers> ahead = call_batched(batch);
    for (std::size_t p = 0; p < batch.size(); ++p) {
      const Call call = batch[p];
      host::Rows room(call, shape, listed);
      const std::span rows = room.values();
      const std::span jacobian = room.jacobian();
      auto answers = ahead.begin();
      for (const Block& block : blocks) {
        const std::span values = rows.subspan(block.first_row, block.height);
        const std::span slopes =
            jacobian.empty() ? jacobian : jacobian.subspan(block.first_slope, block.slope_count);
        block.callback.is_batched ? (answers++)->deal(p, values, slopes)
                                  : block.give(call.x, values, slopes);
      }
      if (!differences.empty() && !jacobian.empty()) add_differences(call, rows, jacobian);
      host::answer(call, shape, rows.data(), jacobian.data(), listed);
    }
  }

  struct BatchAnswers {
    Vector values;
    Vector slopes;

    void deal(std::size_t p, std::span<double> its_values, std::span<double> its_slopes) const {
      std::copy_n(values.data() + p * its_values.size(), its_values.size(), its_values.data());
      std::copy_n(slopes.data() + p * its_slopes.size(), its_slopes.size(), its_slopes.data());
    }
  };

  /// One call of each function that takes all the points at once.
  std::vector<BatchAnswers> call_batched(const Batch& batch) const {
    std::vector<BatchAnswers> all;
    for (const Block& block : blocks) {
      if (!block.callback.is_batched || batch.size() == 0) continue;
      const std::size_t slope_count = host::wants_derivatives(batch[0]) ? block.slope_count : 0;
      BatchAnswers& answers = all.emplace_back(BatchAnswers{
          Vector(batch.size() * block.height, not_a_number), Vector(batch.size() * slope_count)});
      block.give({batch.raw().x, batch.size() * shape.variables.size()}, answers.values,
                 answers.slopes);
    }
    return all;
  }

  void add_differences(const Call& call, std::span<const double> rows,
                       std::span<double> jacobian) const {
    for (const bool of_goal : {true, false}) {
      if (!(of_goal ? host::wants_goal_slopes(call) : host::wants_constraint_slopes(call)))
        continue;
      const auto evaluate = [&](Values x, std::span<double> found) {
        for (const Block& block : blocks) {
          if (is_differenced(block, of_goal))
            block.give_values(x, found.subspan(block.first_row, block.height));
        }
        return true;
      };
      differences[of_goal ? 0 : 1].fill(*request.settled, call.x, rows, jacobian, evaluate);
    }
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
  Functions functions{std::move(definition.shape_), *request_};
  Shape& whole = functions.shape;
  Definition::Function& goal = definition.goal_;
  std::vector<Definition::Function>& constraints = definition.constraints_;
  host::check_criteria(whole);
  if (!goal.callback.values && !goal.callback.joint) {
    whole.flags |= RAVINE_NO_GOAL;  // A formula may yet supply one.
    goal.callback.values = [](Values, std::span<double> out) { out[0] = 0; };
  }
  if (goal.uses || std::ranges::any_of(constraints, [](auto& f) { return f.uses.has_value(); }))
    functions.listed.emplace();
  functions.add(std::move(goal.callback), host::goal_rows(whole), goal.uses, goal.form);
  for (Definition::Function& f : constraints)
    functions.add(std::move(f.callback), f.height, f.uses, f.form);
  if (functions.listed) host::declare_jacobian(*functions.listed, whole);
  if (definition.couplings_)
    whole.structure.hessian = coupling_pattern(*definition.couplings_, whole.variables.size());

  if (std::ranges::all_of(functions.blocks, &Block::has_slopes)) {
    whole.flags |= RAVINE_GRADIENTS;
  } else if (definition.differences_the_rest_ &&
             std::ranges::any_of(functions.blocks, &Block::has_slopes)) {
    whole.flags |= RAVINE_GRADIENTS;
    functions.difference_the_rest();
  }

  Shape shape = whole;
  model(Model::batched(std::move(shape), [functions = std::move(functions),
                                          &thrown = request_->thrown](const Batch& batch) {
    try {
      functions.evaluate(batch);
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

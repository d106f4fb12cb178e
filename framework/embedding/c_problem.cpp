// The C API: making a solver, and describing its problem and its search.
#include <algorithm>
#include <stdexcept>

#include "embedding/c_solver.hpp"
#include "ravine/catalog.hpp"

namespace {

using ravine::Solver;

/// For what the C++ solver holds.
template <class Action>
void adjust(ravine_solver* solver, const Action& action) {
  if (solver == nullptr) return;
  ravine::host::guarded(solver->mistake, [&] {
    if (solver->search) throw std::logic_error("the solver was changed between ask and tell");
    action();
  });
}

/// For what must be handed to it again.
template <class Action>
void change(ravine_solver* solver, const Action& action) {
  adjust(solver, action);
  if (solver != nullptr) solver->was_asked.reset();
}

template <class T>
const T* given(const T* pointer, const char* what) {
  if (pointer == nullptr) throw std::invalid_argument(std::string(what) + " is NULL");
  return pointer;
}

ravine::Values numbers(const double* first, size_t count, const char* what) {
  return {count > 0 ? given(first, what) : nullptr, count};
}

template <class Make>
ravine_solver* create(const Make& make) {
  ravine_solver* solver = ravine_create();
  change(solver, [&] { solver->solver = make(); });
  return solver;
}

ravine::Variable& add_variable(ravine_solver& solver, const char* name, double start) {
  return solver.problem.shape.variables.emplace_back(
      ravine::Variable{.name = given(name, "a variable's name"), .start = start});
}

void add_range(ravine_solver* solver, const char* name, double lower, double upper, double start,
               bool integer) {
  change(solver, [&] {
    ravine::Variable& variable = add_variable(*solver, name, start);
    variable.lower = lower;
    variable.upper = upper;
    variable.integer = integer;
  });
}

}  // namespace

const char* ravine_version() { return ravine::version(); }

ravine_solver* ravine_create() {
  try {
    return new ravine_solver{Solver::from_text("problem: {}")};
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

ravine_solver* ravine_create_from_file(const char* path) {
  return create([&] { return Solver::from_file(given(path, "the run file's path")); });
}

ravine_solver* ravine_create_from_text(const char* yaml) {
  return create([&] { return Solver::from_text(given(yaml, "the run file's text")); });
}

ravine_solver* ravine_create_from_folder(const char* folder) {
  return create([&] { return Solver::resume(given(folder, "the run folder")); });
}

void ravine_destroy(ravine_solver* solver) { delete solver; }

void ravine_add_variable(ravine_solver* solver, const char* name, double lower, double upper,
                         double start) {
  add_range(solver, name, lower, upper, start, false);
}

void ravine_add_integer(ravine_solver* solver, const char* name, double lower, double upper,
                        double start) {
  add_range(solver, name, lower, upper, start, true);
}

void ravine_add_catalogue(ravine_solver* solver, const char* name, const double* values,
                          size_t count, double start) {
  change(solver, [&] {
    if (count == 0 || !std::all_of(given(values, "a catalogue"), values + count,
                                   [](double value) { return std::isfinite(value); })) {
      throw std::invalid_argument("a catalogue needs one or more finite values");
    }
    ravine::Vector& sorted = add_variable(*solver, name, start).values;
    sorted.assign(values, values + count);
    std::sort(sorted.begin(), sorted.end());
  });
}

void ravine_add_constraint(ravine_solver* solver, const char* name, int32_t kind) {
  change(solver, [&] {
    if (kind != RAVINE_INEQUALITY && kind != RAVINE_EQUALITY)
      throw std::invalid_argument("a constraint's kind is RAVINE_INEQUALITY or RAVINE_EQUALITY");
    solver->problem.shape.constraints.push_back(
        {given(name, "a constraint's name"), kind == RAVINE_EQUALITY});
  });
}

void ravine_set_residuals(ravine_solver* solver, size_t count) {
  change(solver, [&] { solver->problem.shape.residual_count = count; });
}

void ravine_add_criterion(ravine_solver* solver, const char* name, int32_t maximize, double weight,
                          double scale) {
  change(solver, [&] {
    solver->problem.shape.outputs.emplace_back(given(name, "a criterion's name"));
    solver->problem.shape.criteria.push_back({maximize != 0 ? -1.0 : 1.0, weight, scale});
  });
}

void ravine_set_flags(ravine_solver* solver, uint32_t flags) {
  constexpr uint32_t allowed = RAVINE_GRADIENTS | RAVINE_MAXIMIZE | RAVINE_EQUATIONS | RAVINE_FIT |
                               RAVINE_NOISY | RAVINE_COSTLY | RAVINE_CONCURRENT;
  change(solver, [&] {
    if ((flags & ~allowed) != 0)
      throw std::invalid_argument("`ravine_set_flags` was given a flag that it does not take");
    solver->problem.shape.flags = flags;
  });
}

void ravine_set_function(ravine_solver* solver, ravine_function function, void* data) {
  change(solver, [&] {
    solver->problem.function = function;
    solver->problem.batch_function = nullptr;
    solver->problem.data = data;
  });
}

void ravine_set_batch_function(ravine_solver* solver, ravine_batch_function function, void* data) {
  change(solver, [&] {
    solver->problem.function = nullptr;
    solver->problem.batch_function = function;
    solver->problem.data = data;
  });
}

void ravine_set_differenced(ravine_solver* solver, size_t row) {
  change(solver, [&] { solver->problem.differenced.push_back(row); });
}

void ravine_set_start(ravine_solver* solver, const double* x, size_t count) {
  adjust(solver, [&] { solver->solver.start(numbers(x, count, "the start")); });
}

void ravine_set_bounds(ravine_solver* solver, const double* lower, const double* upper,
                       size_t count) {
  adjust(solver, [&] {
    solver->solver.bounds(numbers(lower, count, "`lower`"), numbers(upper, count, "`upper`"));
  });
}

void ravine_set_jacobian_pattern(ravine_solver* solver, size_t count, const size_t* rows,
                                 const size_t* columns) {
  change(solver, [&] {
    auto& entries = solver->problem.jacobian.emplace();
    for (size_t k = 0; k < count; ++k)
      entries.add(given(rows, "a pattern's rows")[k], given(columns, "a pattern's columns")[k]);
  });
}

void ravine_set_hessian_pattern(ravine_solver* solver, size_t count, const size_t* rows,
                                const size_t* columns, ravine_hessian function, void* data) {
  change(solver, [&] {
    auto& entries = solver->problem.hessian.emplace();
    for (size_t k = 0; k < count; ++k) {
      const size_t i = given(rows, "a pattern's rows")[k];
      const size_t j = given(columns, "a pattern's columns")[k];
      entries.add(std::max(i, j), std::min(i, j));
    }
    solver->problem.hessian_function = function;
    solver->problem.hessian_data = data;
  });
}

void ravine_set_form(ravine_solver* solver, size_t row, int32_t form) {
  change(solver, [&] {
    if (form < RAVINE_GENERAL || form > RAVINE_LINEAR)
      throw std::invalid_argument(
          "a form is RAVINE_GENERAL, RAVINE_CONVEX, RAVINE_CONCAVE or RAVINE_LINEAR");
    solver->problem.forms[row] = static_cast<ravine::Form>(form);
  });
}

void ravine_set_pipeline(ravine_solver* solver, const char* pipeline) {
  adjust(solver, [&] { solver->solver.pipeline(given(pipeline, "the pipeline")); });
}

void ravine_set(ravine_solver* solver, const char* key, const char* value) {
  adjust(solver, [&] { solver->solver.set(given(key, "a key"), given(value, "a key's value")); });
}

void ravine_set_seed(ravine_solver* solver, uint64_t seed) {
  adjust(solver, [&] { solver->solver.seed(seed); });
}

void ravine_set_out(ravine_solver* solver, const char* folder, int32_t resumes) {
  adjust(solver, [&] {
    const std::string path = given(folder, "the run folder");
    resumes != 0 ? solver->solver.out_or_resume(path) : solver->solver.out(path);
  });
}

void ravine_set_reuse(ravine_solver* solver, const char* folder) {
  adjust(solver, [&] { solver->solver.reuse(given(folder, "the folder to reuse")); });
}

void ravine_add_plugin_path(ravine_solver* solver, const char* folder) {
  adjust(solver, [&] { solver->solver.plugin_path(given(folder, "a plugin folder")); });
}

void ravine_add_plugin(ravine_solver* solver, const char* manifest, const ravine_plugin* plugin) {
  change(solver, [&] {
    solver->solver.add_plugin(given(manifest, "a manifest"), *given(plugin, "a plugin"));
  });
}

void ravine_set_progress(ravine_solver* solver, ravine_progress progress, void* data) {
  change(solver, [&] {
    solver->observer.on_progress = [=](const ravine::Progress& now) {
      return progress(data, now.cost, now.objective, now.violation) == 0;
    };
    if (progress == nullptr) solver->observer.on_progress = nullptr;
  });
}

void ravine_set_log(ravine_solver* solver, ravine_log log, void* data) {
  change(solver, [&] {
    solver->observer.on_log = [=](ravine::LogLevel level, std::string_view text) {
      log(data, static_cast<int32_t>(level), std::string(text).c_str());
    };
    if (log == nullptr) solver->observer.on_log = nullptr;
  });
}

// The C API: running, asking and telling, and reading the result.
#include <algorithm>
#include <stdexcept>

#include "embedding/c_solver.hpp"
#include "embedding/rows.hpp"

namespace {

using namespace ravine;

/// Forgets the last run, and hands the problem to the solver.
void begin(ravine_solver& solver, bool is_asked) {
  solver.search.reset();
  solver.result = {};
  solver.json.clear();
  solver.error.clear();
  if (!solver.mistake.empty()) throw std::invalid_argument(solver.mistake);
  solver.completed = solver.problem.completed(is_asked);
  if (!solver.problem.shape.variables.empty()) solver.solver.model(solver.completed.model());
  solver.solver.observe(solver.observer);
}

void finish(ravine_solver& solver, Result result) {
  solver.json = to_json(result);
  solver.result = std::move(result);
  solver.search.reset();
}

const Call* asked(const ravine_solver* solver, size_t point) {
  if (solver == nullptr || !solver->search || point >= solver->search->ask().size()) return nullptr;
  return &solver->search->ask()[point];
}

const Result& result_of(const ravine_solver* solver) {
  static const Result none;
  return solver != nullptr ? solver->result : none;
}

}  // namespace

ravine_code ravine_run(ravine_solver* solver) {
  if (solver == nullptr) return RAVINE_ERROR;
  return host::guarded(solver->error, [&] {
    begin(*solver, false);
    finish(*solver, solver->solver.run());
  });
}

void ravine_cancel(ravine_solver* solver) {
  if (solver != nullptr) solver->solver.cancel();
}

const char* ravine_error(const ravine_solver* solver) {
  if (solver == nullptr) return "the solver is NULL";
  return (solver->error.empty() ? solver->mistake : solver->error).c_str();
}

size_t ravine_ask(ravine_solver* solver) {
  if (solver == nullptr) return 0;
  const ravine_code code = host::guarded(solver->error, [&] {
    if (!solver->search) {
      begin(*solver, true);
      if (solver->problem.shape.variables.empty())
        throw std::invalid_argument(
            "to ask and tell, add the variables with `ravine_add_variable`");
      solver->search.emplace(solver->solver);
    } else if (*ravine_error(solver) != '\0') {
      throw std::logic_error(ravine_error(solver));
    } else {
      solver->search->tell();
    }
    if (solver->search->ask().empty()) finish(*solver, solver->search->result());
  });
  if (code != RAVINE_OK) solver->search.reset();
  return solver->search ? solver->search->ask().size() : 0;
}

const double* ravine_point(const ravine_solver* solver, size_t point) {
  const Call* call = asked(solver, point);
  return call != nullptr ? call->x.data() : nullptr;
}

int32_t ravine_wants_jacobian(const ravine_solver* solver, size_t point) {
  const Call* call = asked(solver, point);
  return call != nullptr && host::wants_derivatives(*call) ? 1 : 0;
}

ravine_code ravine_tell(ravine_solver* solver, size_t point, const double* values,
                        const double* jacobian) {
  if (solver == nullptr) return RAVINE_ERROR;
  return host::guarded(solver->error, [&] {
    const Call* call = asked(solver, point);
    if (call == nullptr) throw std::out_of_range("`ravine_tell`: no such point was asked for");
    if (values == nullptr) return call->fail("the program gave no value");
    if (jacobian == nullptr && host::wants_derivatives(*call))
      throw std::invalid_argument("`ravine_tell`: this point's Jacobian is wanted");
    call->status = RAVINE_POINT_OK;
    host::answer(*call, solver->completed.shape, values, jacobian, solver->completed.jacobian);
  });
}

ravine_status ravine_result_status(const ravine_solver* solver) {
  return static_cast<ravine_status>(result_of(solver).status);
}
const char* ravine_result_message(const ravine_solver* solver) {
  return result_of(solver).message.c_str();
}
double ravine_result_objective(const ravine_solver* solver) { return result_of(solver).objective; }
double ravine_result_violation(const ravine_solver* solver) { return result_of(solver).violation; }
int64_t ravine_result_cost(const ravine_solver* solver) {
  return result_of(solver).evaluations.cost();
}

size_t ravine_result_x(const ravine_solver* solver, double* x, size_t room) {
  const Vector& found = result_of(solver).x;
  if (x != nullptr) std::copy_n(found.begin(), std::min(room, found.size()), x);
  return found.size();
}

const char* ravine_result_json(const ravine_solver* solver) {
  return solver != nullptr ? solver->json.c_str() : "";
}

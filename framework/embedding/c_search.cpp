// The C API: running, asking and telling, and reading the result.
#include <algorithm>
#include <stdexcept>

#include "embedding/c_solver.hpp"
#include "embedding/rows.hpp"
#include "preparation/request.hpp"

namespace {

using namespace ravine;

/// Forgets the last run, and hands the problem to the solver.
void begin(ravine_solver& solver, bool is_asked) {
  solver.search.reset();
  solver.result = {};
  solver.has_result = false;
  solver.json.clear();
  solver.error.clear();
  if (!solver.mistake.empty()) throw std::invalid_argument(solver.mistake);
  if (solver.was_asked == is_asked) return;
  solver.completed = solver.problem.completed(is_asked);
  if (!solver.problem.shape.variables.empty())
    solver.solver.model(solver.completed.model(host::Request::of(solver.solver)));
  solver.solver.observe(solver.observer);
  solver.was_asked = is_asked;
}

void finish(ravine_solver& solver, Result result) {
  solver.has_result = true;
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

/// Writes up to `room` of the numbers that `make` returns, and says how many there are.
template <class Make>
size_t hand_over(double* to, size_t room, const Make& make) {
  size_t count = 0;
  std::string unheard;
  host::guarded(unheard, [&] {
    const Vector& numbers = make();
    if (to != nullptr) std::copy_n(numbers.begin(), std::min(room, numbers.size()), to);
    count = numbers.size();
  });
  return count;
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
  return hand_over(x, room, [&]() -> const Vector& { return result_of(solver).x; });
}

size_t ravine_result_margins(const ravine_solver* solver, double* margins, size_t room) {
  return hand_over(margins, room, [&] {
    Vector found;
    for (const ConstraintResult& c : result_of(solver).constraints) found.push_back(c.margin);
    return found;
  });
}

size_t ravine_result_multipliers(const ravine_solver* solver, double* multipliers, size_t room) {
  return hand_over(multipliers, room, [&] { return result_of(solver).multipliers(); });
}

size_t ravine_result_standard_errors(const ravine_solver* solver, double* errors, size_t room) {
  return hand_over(errors, room, [&] { return result_of(solver).standard_errors(); });
}

double ravine_result_output(const ravine_solver* solver, const char* name) {
  return name != nullptr ? result_of(solver).outputs[name].number() : not_a_number;
}

size_t ravine_result_front_size(const ravine_solver* solver) {
  return result_of(solver).front().size();
}

size_t ravine_result_design(const ravine_solver* solver, size_t design, double* numbers,
                            size_t room) {
  const Result& result = result_of(solver);
  if (design >= result.front().size()) return 0;
  return hand_over(numbers, room, [&] {
    const Value& row = result.front()[design];
    Vector found;
    for (const Variable& v : result.variables) found.push_back(row["x"][v.name].number());
    for (const Value& criterion : row["criteria"].items()) found.push_back(criterion.number());
    return found;
  });
}

int32_t ravine_result_is_steering(const ravine_solver* solver) {
  return result_of(solver).is_steering ? 1 : 0;
}

const char* ravine_result_json(const ravine_solver* solver) {
  if (solver == nullptr) return "";
  std::string unheard;
  if (solver->has_result && solver->json.empty())
    host::guarded(unheard, [&] { solver->json = to_json(solver->result); });
  return solver->json.c_str();
}

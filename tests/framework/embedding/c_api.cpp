// The C API.
#include <ravine/ravine.h>

#include <ravine/plugin.hpp>

#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;
using Handle = std::unique_ptr<ravine_solver, decltype(&ravine_destroy)>;

/// The residuals x - 1 and y - 2, and the constraint x + y <= 1. It fails where x > 2.
int32_t corner(void*, const double* x, double* values, double* jacobian) {
  std::copy_n(std::array{x[0] - 1, x[1] - 2, x[0] + x[1] - 1}.begin(), 3, values);
  if (jacobian != nullptr)
    std::copy_n(std::array<double, 6>{1, 0, 0, 1, 1, 1}.begin(), 6, jacobian);
  return x[0] > 2 ? RAVINE_POINT_FAILED : RAVINE_POINT_OK;
}

Handle corner_solver() {
  Handle solver(ravine_create(), ravine_destroy);
  ravine_add_variable(solver.get(), "x", -infinity, infinity, 2.1);
  ravine_add_variable(solver.get(), "y", -5, 5, not_a_number);
  ravine_set_residuals(solver.get(), 2);
  ravine_add_constraint(solver.get(), "wall", RAVINE_INEQUALITY);
  ravine_set_flags(solver.get(), RAVINE_GRADIENTS);
  ravine_set_function(solver.get(), corner, nullptr);
  ravine_set_pipeline(solver.get(), "sqp");
  return solver;
}

Ending try_two(Stage& stage) {
  stage.warn("trying 2");
  stage.problem().evaluate(Vector{2});
  return stalled("tried");
}

}  // namespace

TEST_CASE("C: a callback, and asking and telling, find the same") {
  const Handle handle = corner_solver();
  ravine_solver* solver = handle.get();
  REQUIRE(ravine_run(solver) == RAVINE_OK);
  CHECK(ravine_result_status(solver) == RAVINE_CONVERGED);
  CHECK_THAT(ravine_result_objective(solver), near(2, 1e-6));
  CHECK_THAT(ravine_result_violation(solver), near(0, 1e-6));
  CHECK_THAT(ravine_result_json(solver), Contains("\"wall\"") && !Contains("\"failed\":0"));
  std::array<double, 2> called{7, 7};
  CHECK(ravine_result_x(solver, called.data(), 1) == 2);
  CHECK(called[1] == 7);
  ravine_result_x(solver, called.data(), 2);
  const int64_t cost = ravine_result_cost(solver);

  for (size_t count = ravine_ask(solver); count > 0; count = ravine_ask(solver)) {
    for (size_t p = 0; p < count; ++p) {
      std::array<double, 3> values{};
      std::array<double, 6> slopes{};
      double* jacobian = ravine_wants_jacobian(solver, p) != 0 ? slopes.data() : nullptr;
      const bool ok = corner(nullptr, ravine_point(solver, p), values.data(), jacobian) == 0;
      ravine_tell(solver, p, ok ? values.data() : nullptr, jacobian);
    }
  }
  std::array<double, 2> told{};
  ravine_result_x(solver, told.data(), 2);
  CHECK(told == called);
  CHECK(ravine_result_cost(solver) == cost);
}

TEST_CASE("C: integers, catalogues and a maximum") {
  const Handle solver(ravine_create(), ravine_destroy);
  const std::array sizes{2.5, 0.5, 1.25};
  ravine_add_integer(solver.get(), "n", 0, 9, not_a_number);
  ravine_add_catalogue(solver.get(), "t", sizes.data(), sizes.size(), not_a_number);
  ravine_set_flags(solver.get(), RAVINE_MAXIMIZE);
  const auto hill = [](void*, const double* x, double* value, double*) -> int32_t {
    *value = 5 - std::abs(x[0] - 2.75) - std::abs(x[1] - 1);
    return RAVINE_POINT_OK;
  };
  ravine_set_function(solver.get(), hill, nullptr);
  REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
  CHECK(ravine_result_objective(solver.get()) == 4.5);
}

TEST_CASE("C: a run file's text, a plugin of the program's own, and the log") {
  static constexpr ravine_plugin plugin = stage_plugin<try_two>("two");
  const Handle solver(ravine_create_from_text("problem: {variables: {x: {}}, minimize: x^2}"),
                      ravine_destroy);
  std::string warnings;
  const auto keep = [](void* data, int32_t level, const char* text) {
    if (level == RAVINE_LOG_WARNING) *static_cast<std::string*>(data) += text;
  };
  ravine_set_log(solver.get(), keep, &warnings);
  ravine_add_plugin(solver.get(), "{name: two, kind: method, interface: 1, summary: A.}", &plugin);
  ravine_set_pipeline(solver.get(), "two");
  ravine_set(solver.get(), "verify", "false");
  REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
  CHECK(ravine_result_objective(solver.get()) == 4);
  CHECK(warnings == "two: trying 2");
}

TEST_CASE("C: the program can end a run") {
  const Handle solver = corner_solver();
  const auto ending = [&] {
    REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
    return ravine_result_status(solver.get());
  };
  ravine_cancel(solver.get());
  CHECK(ending() == RAVINE_INTERRUPTED);
  CHECK(ending() == RAVINE_CONVERGED);

  const auto give_up = [](void*, int64_t, double, double) { return 1; };
  ravine_set_pipeline(solver.get(), "random-search: {samples: 9000000}");
  ravine_set_progress(solver.get(), give_up, nullptr);
  CHECK(ending() == RAVINE_INTERRUPTED);

  const auto broken = [](void*, const double*, double*, double*) { return +RAVINE_ERROR; };
  ravine_set_progress(solver.get(), nullptr, nullptr);
  ravine_set_function(solver.get(), broken, nullptr);
  CHECK(ending() == RAVINE_FAILED);
}

TEST_CASE("C: a mistake gets a message, and no result") {
  using Slip = void (*)(ravine_solver*);
  const auto [slip, message] = GENERATE(table<Slip, std::string>({
      {+[](ravine_solver* s) { ravine_set_pipeline(s, "spq"); }, "did you mean `sqp`"},
      {+[](ravine_solver* s) { ravine_set(s, "seed", nullptr); }, "is NULL"},
      {+[](ravine_solver* s) { ravine_add_variable(s, "z", 2, 1, 0); }, "`z`"},
      {+[](ravine_solver* s) { ravine_add_catalogue(s, "z", nullptr, 0, 0); }, "finite values"},
      {+[](ravine_solver* s) { ravine_add_constraint(s, "c", 7); }, "RAVINE_EQUALITY"},
      {+[](ravine_solver* s) { ravine_set_flags(s, RAVINE_MAXIMIZE); }, "cannot be maximised"},
      {+[](ravine_solver* s) { ravine_set_flags(s, RAVINE_HESSIANS); }, "does not take"},
  }));
  const Handle solver = corner_solver();
  slip(solver.get());
  CHECK(ravine_ask(solver.get()) == 0);
  CHECK(ravine_run(solver.get()) == RAVINE_ERROR);
  CHECK_THAT(ravine_error(solver.get()), Contains(message));
  CHECK(ravine_result_status(solver.get()) == RAVINE_FAILED);
}

TEST_CASE("C: a wrong answer ends the search, and a solver may be destroyed in the middle of one") {
  const Handle solver = corner_solver();
  const std::array<double, 3> values{};
  const size_t count = ravine_ask(solver.get());
  CHECK(ravine_point(solver.get(), count) == nullptr);
  CHECK(ravine_tell(solver.get(), count, values.data(), nullptr) == RAVINE_ERROR);
  CHECK(ravine_ask(solver.get()) == 0);
  CHECK_THAT(ravine_error(solver.get()), Contains("no such point"));
  CHECK(ravine_ask(solver.get()) == count);

  const Handle missing(ravine_create_from_file("no-such-file.yaml"), ravine_destroy);
  CHECK(ravine_run(missing.get()) == RAVINE_ERROR);
  CHECK_THAT(ravine_error(missing.get()), Contains("no-such-file.yaml"));
}

}  // namespace ravine::test

/* The can of least metal that holds 330 cm³: first with a callback, then by ask and tell. */
#include <math.h>
#include <ravine/ravine.h>
#include <stdio.h>

static int32_t can(void* data, const double* x, double* values, double* jacobian) {
  const double pi = 3.14159265358979323846;
  const double volume = *(const double*)data;
  values[0] = 2 * pi * x[0] * (x[0] + x[1]);
  values[1] = volume - pi * x[0] * x[0] * x[1];
  (void)jacobian; /* NULL, unless the flags say RAVINE_GRADIENTS. */
  return RAVINE_POINT_OK;
}

int main(void) {
  double volume = 330;
  ravine_solver* solver = ravine_create();
  ravine_add_variable(solver, "r", 1, 20, NAN);
  ravine_add_variable(solver, "h", 1, 40, NAN);
  ravine_add_constraint(solver, "holds", RAVINE_INEQUALITY);
  ravine_set_function(solver, can, &volume);
  ravine_set_pipeline(solver, "sqp");
  if (ravine_run(solver) != RAVINE_OK) fprintf(stderr, "%s\n", ravine_error(solver));

  double x[2] = {NAN, NAN};
  ravine_result_x(solver, x, 2);
  const double area = ravine_result_objective(solver);
  printf("area %g at r = %g\n", area, x[0]);

  for (size_t count = ravine_ask(solver); count > 0; count = ravine_ask(solver)) {
    for (size_t p = 0; p < count; ++p) {
      double values[2];
      can(&volume, ravine_point(solver, p), values, NULL);
      ravine_tell(solver, p, values, NULL);
    }
  }

  const int agree = ravine_result_objective(solver) == area;
  ravine_destroy(solver);
  return agree ? 0 : 1;
}

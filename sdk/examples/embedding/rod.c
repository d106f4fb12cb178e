/* The temperature along a rod that heats itself, u'' + exp(u) = 0 with cold ends, and the three
 * diagonals of its Jacobian. */
#include <math.h>
#include <ravine/ravine.h>
#include <stdio.h>

enum { N = 201 };

static int32_t rod(void* data, const double* u, double* values, double* jacobian) {
  const double conductance = (N + 1.0) * (N + 1.0);
  (void)data;
  for (size_t i = 0; i < N; ++i) {
    const double around = (i > 0 ? u[i - 1] : 0) + (i + 1 < N ? u[i + 1] : 0);
    values[i] = conductance * (around - 2 * u[i]) + exp(u[i]);
    if (jacobian == NULL) continue;
    if (i > 0) *jacobian++ = conductance;
    *jacobian++ = exp(u[i]) - 2 * conductance;
    if (i + 1 < N) *jacobian++ = conductance;
  }
  return RAVINE_POINT_OK;
}

int main(void) {
  ravine_solver* solver = ravine_create();
  for (int i = 1; i <= N; ++i) {
    char name[16];
    snprintf(name, sizeof name, "u[%d]", i);
    ravine_add_variable(solver, name, -INFINITY, INFINITY, 0);
  }
  size_t rows[3 * N], columns[3 * N], count = 0;
  for (size_t i = 0; i < N; ++i) {
    for (size_t j = i > 0 ? i - 1 : 0; j <= i + 1 && j < N; ++j, ++count) {
      rows[count] = i;
      columns[count] = j;
    }
  }
  ravine_set_residuals(solver, N);
  ravine_set_jacobian_pattern(solver, count, rows, columns);
  ravine_set_flags(solver, RAVINE_EQUATIONS | RAVINE_GRADIENTS);
  ravine_set_function(solver, rod, NULL);
  ravine_set_pipeline(solver, "newton-system");
  if (ravine_run(solver) != RAVINE_OK) fprintf(stderr, "%s\n", ravine_error(solver));

  double u[N] = {0};
  ravine_result_x(solver, u, N);
  printf("middle %g cost %d\n", u[N / 2], (int)ravine_result_cost(solver));
  const ravine_status status = ravine_result_status(solver);
  ravine_destroy(solver);
  return status == RAVINE_CONVERGED ? 0 : 1;
}

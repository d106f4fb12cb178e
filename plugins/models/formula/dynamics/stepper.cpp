#include "dynamics/stepper.hpp"

#ifdef RAVINE_SUNDIALS

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>

#include <algorithm>
#include <new>

#include "dynamics/vector_kernels.hpp"

namespace ravine::formula {
namespace {

template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, void (*)(Handle)>;

/// SUNDIALS makes nothing only when memory runs out.
template <class Handle>
Owned<Handle> owned(Handle handle, std::type_identity_t<void (*)(Handle)> destroy) {
  if (handle == nullptr) throw std::bad_alloc();
  return {handle, destroy};
}

/// A failed step is a failed point, and nothing to print.
void silence([[maybe_unused]] void* memory, [[maybe_unused]] SUNContext context) {
#if SUNDIALS_VERSION_MAJOR < 7
  CVodeSetErrFile(memory, nullptr);
#else
  SUNContext_ClearErrHandlers(context);
  CVodeSetMaxHnilWarns(memory, -1);  // Its one warning goes past the handlers.
#endif
}

Owned<SUNContext> new_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR < 7
  SUNContext_Create(nullptr, &context);
#else
  SUNContext_Create(SUN_COMM_NULL, &context);
#endif
  return owned(context, [](SUNContext c) { SUNContext_Free(&c); });
}

std::span<double> numbers_of(N_Vector v) {
  return {NV_DATA_S(v), static_cast<std::size_t>(NV_LENGTH_S(v))};
}

}  // namespace

struct Stepper::Cvode {
  Cvode(Problem& given, Sizes sizes)
      : problem(given),
        n(static_cast<sunindextype>(sizes.states)),
        band(static_cast<sunindextype>(sizes.bandwidth)),
        y(owned(N_VNew_Serial(n * static_cast<sunindextype>(sizes.blocks), context.get()),
                N_VDestroy)) {
    use_own_kernels(y.get());
    block_solver->content = this;
    block_solver->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_DIRECT; };
    block_solver->ops->setup = [](SUNLinearSolver s, SUNMatrix a) {
      return SUNLinSolSetup(of(s->content).solver.get(), a);
    };
    block_solver->ops->solve = solve_blocks;
  }

  static Cvode& of(void* data) { return *static_cast<Cvode*>(data); }
  bool is_banded() const { return 4 * band < n; }

  static int solve_blocks(SUNLinearSolver s, SUNMatrix a, N_Vector x, N_Vector b,
                          double tolerance) {
    const Cvode& self = of(s->content);
    std::ranges::copy(numbers_of(b), NV_DATA_S(x));
    if (!self.is_banded()) {
      solve_factored(a, static_cast<SUNLinearSolverContent_Dense>(self.solver->content)->pivots,
                     numbers_of(x));
      return 0;
    }
    N_Vector block = self.block.get();
    for (sunindextype first = 0; first < NV_LENGTH_S(x); first += self.n) {
      NV_DATA_S(block) = NV_DATA_S(x) + first;
      if (const int code = SUNLinSolSolve(self.solver.get(), a, block, block, tolerance))
        return code;
    }
    return 0;
  }

  static int rates(double t, N_Vector y, N_Vector out, void* data) {
    return of(data).problem.rates(t, numbers_of(y), numbers_of(out)) ? 0 : 1;
  }

  static int jacobian(double t, N_Vector y, N_Vector /*rates*/, SUNMatrix a, void* data,
                      N_Vector /*spare*/, N_Vector /*spare*/, N_Vector /*spare*/) {
    const bool is_banded = of(data).is_banded();
    of(data).problem.jacobian(t, numbers_of(y),
                              [=](std::size_t row, std::size_t column, double value) {
                                const auto i = static_cast<sunindextype>(row);
                                const auto j = static_cast<sunindextype>(column);
                                (is_banded ? SM_ELEMENT_B(a, i, j) : SM_ELEMENT_D(a, i, j)) = value;
                              });
    return 0;
  }

  static int weights(N_Vector y, N_Vector out, void* data) {
    of(data).problem.weights(numbers_of(y), numbers_of(out));
    return 0;
  }

  void initialise() {
    // A first step may have to shrink by many powers of ten.
    constexpr int most_failures_of_a_step = 60;
    void* const m = memory.get();
    if (CVodeInit(m, rates, 0, y.get()) != CV_SUCCESS) throw std::bad_alloc();
    silence(m, context.get());
    CVodeSetUserData(m, this);
    CVodeWFtolerances(m, weights);
    if (CVodeSetLinearSolver(m, block_solver.get(), matrix.get()) != CV_SUCCESS)
      throw std::bad_alloc();
    CVodeSetJacFn(m, jacobian);
    CVodeSetMaxErrTestFails(m, most_failures_of_a_step);
    CVodeSetMaxConvFails(m, most_failures_of_a_step);
  }

  Problem& problem;
  sunindextype n;
  sunindextype band;
  double time = 0;
  double end = 0;
  Owned<SUNContext> context = new_context();
  Owned<N_Vector> y;
  Owned<N_Vector> between = owned(N_VClone(y.get()), N_VDestroy);
  Owned<N_Vector> block = owned(N_VMake_Serial(n, NV_DATA_S(y.get()), context.get()), N_VDestroy);
  Owned<SUNMatrix> matrix = owned(is_banded() ? SUNBandMatrix(n, band, band, context.get())
                                              : SUNDenseMatrix(n, n, context.get()),
                                  SUNMatDestroy);
  Owned<SUNLinearSolver> solver = owned(
      (is_banded() ? SUNLinSol_Band : SUNLinSol_Dense)(block.get(), matrix.get(), context.get()),
      [](SUNLinearSolver s) { SUNLinSolFree(s); });
  Owned<SUNLinearSolver> block_solver = owned(SUNLinSolNewEmpty(context.get()), SUNLinSolFreeEmpty);
  Owned<void*> memory = owned(CVodeCreate(CV_BDF, context.get()), [](void* m) { CVodeFree(&m); });
};

Stepper::Stepper(Problem& problem, Sizes sizes) : cvode_(std::make_unique<Cvode>(problem, sizes)) {
  cvode_->initialise();
}

Stepper::~Stepper() = default;

void Stepper::restart(Unknowns y, double end) {
  std::ranges::copy(y, NV_DATA_S(cvode_->y.get()));
  CVodeReInit(cvode_->memory.get(), 0, cvode_->y.get());
  CVodeSetStopTime(cvode_->memory.get(), end);
  cvode_->time = 0;
  cvode_->end = end;
}

bool Stepper::step(double longest) {
  Cvode& c = *cvode_;
  CVodeSetMaxStep(c.memory.get(), longest);
  return CVode(c.memory.get(), c.end, c.y.get(), &c.time, CV_ONE_STEP) >= 0;
}

double Stepper::time() const { return cvode_->time; }
Stepper::Unknowns Stepper::unknowns() const { return numbers_of(cvode_->y.get()); }

int Stepper::degree() const {
  int order = 0;
  CVodeGetLastOrder(cvode_->memory.get(), &order);
  return order;
}

double Stepper::step_size() const {
  double h = 0;
  CVodeGetCurrentStep(cvode_->memory.get(), &h);
  return h;
}

Stepper::Unknowns Stepper::interpolate(double time) {
  CVodeGetDky(cvode_->memory.get(), time, 0, cvode_->between.get());
  return numbers_of(cvode_->between.get());
}

}  // namespace ravine::formula

#endif

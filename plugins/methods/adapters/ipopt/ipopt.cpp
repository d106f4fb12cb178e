// The adapter for Ipopt.
//
// Ipopt and its linear solver MUMPS are not thread-safe, so one lock covers all their code. It is
// never held during an evaluation: there a search may be suspended in favour of another on the same
// thread, or the model may itself run Ipopt, and either would wait for the lock for ever.
#include <dlfcn.h>

#include <IpIpoptApplication.hpp>
#include <limits>
#include <memory>
#include <mutex>
#include <ravine/plugin.hpp>
#include <string>

#include "numerics/linalg/limits.hpp"
#include "numerics/local/interior_start.hpp"
#include "program.hpp"

namespace ravine::adapters {
namespace {

std::mutex library_lock;

/// With more variables and constraints than this, one factorisation may overrun a time limit. Its
/// sparsity is no guard, since pivoting can fill the factors.
constexpr std::size_t most_rows_in_line = 600;

bool wants_exact_hessian(const Stage& stage) {
  constexpr std::size_t most_for_dense_hessian = 1000;
  const Problem& problem = stage.problem();
  if (const Node hessian = stage.option("hessian")) return hessian.text() == "exact";
  // With a pattern, a few differences of an exact gradient give the whole Hessian.
  if (problem.is_sparse() && problem.structure().hessian) return problem.has_exact_gradients();
  return problem.has_exact_hessians() && problem.size() <= most_for_dense_hessian;
}

/// A matrix without a pattern is passed in full.
void refuse_too_large(const Stage& stage) {
  constexpr double copies = 12;  // With their indices, in Ipopt's matrices and in the factors.
  const Problem& problem = stage.problem();
  const auto n = static_cast<double>(problem.size());
  if (wants_exact_hessian(stage) && !problem.structure().hessian) {
    require_memory(stage, copies * n * n / 2, "a dense Hessian", "use `hessian: limited-memory`");
  }
  if (!problem.structure().constraint_jacobian) {
    require_memory(stage, copies * n * static_cast<double>(problem.constraint_count()),
                   "the constraints' dense Jacobian", "let the model declare its pattern");
  }
}

void set_stopping_tests(Ipopt::OptionsList& options, const Stage& stage) {
  const double tolerance = stage.option("tolerance").number();
  options.SetNumericValue("tol", tolerance);
  // By default Ipopt calls a violation of 1e-4 feasible, and one of 1e-2 acceptable.
  const double violation = std::max(stage.problem().tolerance(), epsilon);
  options.SetNumericValue("constr_viol_tol", violation / 10);
  options.SetNumericValue("acceptable_constr_viol_tol", violation);
  options.SetNumericValue("acceptable_tol", 1000 * tolerance);
  options.SetIntegerValue(
      "max_iter",
      static_cast<int>(stage.option("iterations").count_or(std::numeric_limits<int>::max())));
  // The host says what is unbounded, and keeps the time.
  options.SetNumericValue("diverging_iterates_tol", std::numeric_limits<double>::max());
  options.SetNumericValue("max_cpu_time", std::numeric_limits<double>::max());
}

/// Ipopt's tests are absolute, and it scales only large objectives down.
void set_objective_scale(Ipopt::OptionsList& options, const Problem& problem, const Point& start) {
  const double size = objective_size(problem, start);
  if (size < 1) options.SetNumericValue("obj_scaling_factor", std::ldexp(1.0, -std::ilogb(size)));
}

void set_start(Ipopt::OptionsList& options, const Stage& stage, const InteriorStart& start) {
  constexpr double warm_barrier = 1e-4;
  const Node barrier = stage.option("barrier");
  // The adaptive rule saves evaluations, but on large problems it often loses its way.
  const bool cautious = start.warm || stage.problem().is_sparse();
  options.SetStringValue("mu_strategy", barrier    ? std::string(barrier.text())
                                        : cautious ? "monotone"
                                                   : "adaptive");
  for (const char* name : {"bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac"}) {
    options.SetNumericValue(name, start.margin);
  }
  if (!start.warm) return;
  options.SetNumericValue("mu_init", warm_barrier);
  options.SetStringValue("bound_mult_init_method", "mu-based");
}

/// Slopes that never change are asked for once.
void set_linear_rows(Ipopt::OptionsList& options, const Problem& problem) {
  bool linear_equalities = true;
  bool linear_inequalities = true;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    if (problem.structure().constraint_form(j) == Form::linear) continue;
    (problem.is_equality(j) ? linear_equalities : linear_inequalities) = false;
  }
  if (linear_equalities) options.SetStringValue("jac_c_constant", "yes");
  // Equalities may be passed as ranges.
  if (linear_equalities && linear_inequalities) options.SetStringValue("jac_d_constant", "yes");
}

void set_options(Ipopt::OptionsList& options, const Stage& stage, const InteriorStart& start) {
  options.SetStringValue("sb", "yes");  // No banner.
  options.SetIntegerValue("print_level", 0);
  options.SetNumericValue("bound_relax_factor", 0);
  set_stopping_tests(options, stage);
  set_objective_scale(options, stage.problem(), start.point);
  set_start(options, stage, start);
  set_linear_rows(options, stage.problem());
  // Minimum fill: some of the orderings that MUMPS might choose by itself are random.
  options.SetIntegerValue("mumps_pivot_order", 2);
  // A matching is found from the first matrix alone. Where it misleads, the later factors fill in.
  if (stage.problem().is_sparse()) options.SetIntegerValue("mumps_permuting_scaling", 0);
  if (!wants_exact_hessian(stage)) {
    options.SetStringValue("hessian_approximation", "limited-memory");
    options.SetIntegerValue("limited_memory_max_history", 20);
  }
}

/// A MUMPS that was built for MPI would wait for all the job's ranks to join each factorisation.
void keep_to_this_rank(Ipopt::IpoptApplication& application) {
  constexpr const char* option = "mumps_mpi_communicator";
  // Fortran's MPI_COMM_SELF, which is fixed in each family's binary interface.
  constexpr int self_in_open_mpi = 1;
  constexpr int self_in_mpich = 0x44000001;
  if (!Ipopt::IsValid(application.RegOptions()->GetOption(option))) return;
  const bool is_open_mpi = dlsym(RTLD_DEFAULT, "ompi_mpi_comm_self") != nullptr;
  application.Options()->SetIntegerValue(option, is_open_mpi ? self_in_open_mpi : self_in_mpich);
}

Ending ending_of(Ipopt::ApplicationReturnStatus status) {
  switch (status) {
    case Ipopt::Solve_Succeeded:
    case Ipopt::Feasible_Point_Found:
      return converged("the optimality conditions hold");
    case Ipopt::Solved_To_Acceptable_Level:
      return converged("the optimality conditions hold to a looser tolerance");
    case Ipopt::Infeasible_Problem_Detected:
      return stalled("the violation is at a local minimum");
    case Ipopt::Search_Direction_Becomes_Too_Small:
      return stalled("the steps are too small to make progress");
    case Ipopt::Diverging_Iterates:
      return stalled("the iterates diverge");
    case Ipopt::Maximum_Iterations_Exceeded:
      return stalled("the iterations are used up");
    case Ipopt::Restoration_Failed:
      return stalled("no step restores feasibility");
    case Ipopt::Error_In_Step_Computation:
      return stalled("no step can be computed");
    case Ipopt::Invalid_Number_Detected:
      return stalled("an iterate has no value or no derivatives");
    case Ipopt::User_Requested_Stop:
      return stalled("many iterations in a row made no progress");
    case Ipopt::Insufficient_Memory:
      throw Broken("Ipopt ran out of memory");
    default:
      return stalled("Ipopt gave up, with the code " + std::to_string(status));
  }
}

Ending ipopt(Stage& stage) {
  refuse_too_large(stage);
  const Problem& problem = stage.problem();
  const InteriorStart start(stage, slopes);
  const auto statement =
      std::make_shared<const Statement>(stage, start.point, wants_exact_hessian(stage));
  Ending ending;

  // All of Ipopt's objects die under the lock.
  const auto solve = [&, statement](Relay& relay) {
    std::unique_lock library(library_lock);
    const Ipopt::SmartPtr<Ipopt::IpoptApplication> application =
        new Ipopt::IpoptApplication(/*create_console_out=*/false);
    if (!relay.call([&] { set_options(*application->Options(), stage, start); })) return;
    keep_to_this_rank(*application);
    // The empty name keeps it from reading a file `ipopt.opt` in the current folder.
    if (application->Initialize(std::string()) != Ipopt::Solve_Succeeded) {
      throw Broken("Ipopt refused its options");
    }
    auto* program = new Program(stage, *statement, relay, library);
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = program;
    const Ipopt::ApplicationReturnStatus status = application->OptimizeTNLP(owner);
    library.unlock();
    relay.call([&] {
      ending = ending_of(status);
      if (!program->solution().empty()) problem.evaluate(problem.clamp(program->solution()));
    });
    library.lock();
  };
  Relay::run(problem, problem.size() + problem.constraint_count() > most_rows_in_line, solve);
  return ending;
}

}  // namespace
}  // namespace ravine::adapters

RAVINE_STAGE("ipopt", ravine::adapters::ipopt)

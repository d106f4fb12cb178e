// The adapter for Ipopt.
//
// Ipopt and its linear solver MUMPS are not thread-safe, so one lock covers all their code. It is
// never held during an evaluation: there a search may be suspended in favour of another on the same
// thread, or the model may itself run Ipopt, and either would wait for the lock for ever.
#include <IpIpoptApplication.hpp>
#include <limits>
#include <mutex>
#include <ravine/plugin.hpp>
#include <string>

#include "program.hpp"

namespace ravine::adapters {
namespace {

std::mutex library_lock;

bool wants_exact_hessian(const Stage& stage) {
  if (const Node hessian = stage.option("hessian")) return hessian.text() == "exact";
  return stage.problem().has_exact_hessians() && stage.problem().size() <= 1000;
}

void refuse_misfit(const Stage& stage) {
  const Problem& problem = stage.problem();
  const std::size_t n = problem.size();
  std::size_t equalities = 0;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    equalities += problem.is_equality(j) ? 1 : 0;
  }
  if (equalities > n) {
    throw BadInput(nullptr, "`ipopt` takes no more equalities than variables: use `sqp`");
  }
  constexpr std::size_t most_entries = 100'000'000;
  if (wants_exact_hessian(stage) && n * n > most_entries) {
    stage.option("hessian").reject("the Hessian is too large to store: use `limited-memory`");
  }
  if (n * problem.constraint_count() > most_entries) {
    throw BadInput(nullptr, "the constraints' Jacobian is too large for `ipopt` to store");
  }
}

void set_options(Ipopt::OptionsList& options, const Stage& stage) {
  const Problem& problem = stage.problem();
  const double tolerance = stage.option("tolerance").number();
  options.SetStringValue("sb", "yes");  // No banner.
  options.SetIntegerValue("print_level", 0);
  options.SetNumericValue("bound_relax_factor", 0);
  options.SetNumericValue("tol", tolerance);
  // By default Ipopt calls a violation of 1e-4 feasible, and one of 1e-2 acceptable.
  const double violation = std::max(problem.tolerance(), epsilon);
  options.SetNumericValue("constr_viol_tol", violation / 10);
  options.SetNumericValue("acceptable_constr_viol_tol", violation);
  options.SetNumericValue("acceptable_tol", 1000 * tolerance);
  options.SetIntegerValue(
      "max_iter",
      static_cast<int>(stage.option("iterations").count_or(std::numeric_limits<int>::max())));
  options.SetNumericValue("max_cpu_time", std::numeric_limits<double>::max());
  options.SetStringValue("mu_strategy", std::string(stage.option("barrier").text()));
  // Minimum fill: some of the orderings that MUMPS might choose by itself are random.
  options.SetIntegerValue("mumps_pivot_order", 2);
  if (!wants_exact_hessian(stage)) {
    options.SetStringValue("hessian_approximation", "limited-memory");
    options.SetIntegerValue("limited_memory_max_history", 20);
  }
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

/// Runs Ipopt, and leaves its last point in `solution`. All its objects die under the lock.
Ending solve(Stage& stage, const Point& start, Vector& solution) {
  std::unique_lock library(library_lock);
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> application =
      new Ipopt::IpoptApplication(/*create_console_out=*/false);
  set_options(*application->Options(), stage);
  // The empty name keeps it from reading a file `ipopt.opt` in the current folder.
  if (application->Initialize(std::string()) != Ipopt::Solve_Succeeded) {
    throw Broken("Ipopt refused its options");
  }
  auto* program = new Program(stage, start, wants_exact_hessian(stage), library);
  const Ipopt::SmartPtr<Ipopt::TNLP> owner = program;
  const Ipopt::ApplicationReturnStatus status = application->OptimizeTNLP(owner);
  program->rethrow();
  solution = program->solution();
  return ending_of(status);
}

Ending ipopt(Stage& stage) {
  refuse_misfit(stage);
  const Problem& problem = stage.problem();
  Vector solution;
  Ending ending = solve(stage, stage.start(Want::gradient | Want::constraint_jacobian), solution);
  if (!solution.empty()) problem.evaluate(problem.clamp(std::move(solution)));
  return ending;
}

}  // namespace
}  // namespace ravine::adapters

RAVINE_STAGE("ipopt", ravine::adapters::ipopt)

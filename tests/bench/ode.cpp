// Robertson's three rate constants from his equations' own solution, beside SciPy.
#include <fmt/format.h>

#include <array>
#include <sstream>

#include "bench.hpp"
#include "support/files.hpp"

namespace ravine::bench {
namespace {

using RateConstants = std::array<double, 3>;

constexpr const char* robertson_run_file = R"(problem:
  variables: {k1: {lower: 0, start: 0.01}, k2: {lower: 0, start: 1e7}, k3: {lower: 0, start: 3e3}}
  ode:
    states:
      A: {initial: 1, rate: -k1*A + k3*B*C}
      B: {initial: 0, rate: k1*A - k3*B*C - k2*B^2}
      C: {initial: 0, rate: k2*B^2}
  fit:
    data: robertson.csv
    formula: [a == A(time), 1e4*b == 1e4*B(time), c == C(time)]
)";

/// Writes the table, fits it, and prints the seconds of the fit alone and its answer. LSODA is the
/// fastest of SciPy's stiff solvers here, and its tolerance is Ravine's default.
constexpr const char* robertson_script = R"(
import sys, time
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

def rates(t, y, k):
    first, second, third = k[0]*y[0], k[1]*y[1]**2, k[2]*y[1]*y[2]
    return [third - first, first - second - third, second]

def solution(k, method, tolerance):
    return solve_ivp(rates, (0, times[-1]), [1, 0, 0], method, times, args=(k,),
                     rtol=tolerance, atol=1e-5*tolerance).y

times = np.logspace(-4, 5, 40)
data = solution([0.04, 3e7, 1e4], "LSODA", 1e-13)
np.savetxt(sys.argv[1], np.c_[times, data.T], delimiter=",", header="time,a,b,c", comments="")
weights, start = np.array([[1], [1e4], [1]]), [0.01, 1e7, 3e3]
began = time.perf_counter()
fit = least_squares(lambda k: (weights*(solution(k, "LSODA", 1e-10) - data)).ravel(), start,
                    x_scale=start, bounds=(0, np.inf))
print(time.perf_counter() - began, *fit.x)
)";

void require_robertsons(std::span<const double> found, const std::string& who) {
  constexpr RateConstants truth{0.04, 3e7, 1e4};
  for (std::size_t j = 0; j < truth.size(); ++j) {
    if (found.size() != truth.size() || !(std::abs(found[j] / truth[j] - 1) < 1e-5))
      throw std::runtime_error(who + " missed a rate constant");
  }
}

}  // namespace

void bench_ode() {
  const test::TempFolder folder;
  const std::string table = folder.write("robertson.csv", "");
  const std::string file = folder.write("robertson.yaml", robertson_run_file);
  const auto scipy = [&] {
    const test::Finished done =
        test::Process({"/usr/bin/python3", "-c", robertson_script, table}).wait();
    if (done.code != 0) throw std::runtime_error("the peer needs python3-scipy: " + done.err);
    double seconds = 0;
    RateConstants found{};
    std::istringstream(done.out) >> seconds >> found[0] >> found[1] >> found[2];
    require_robertsons(found, "SciPy");
    return seconds;
  };
  // Ravine's time includes reading the files, the final check and the standard errors.
  const auto ravine = [&] {
    return seconds_of([&] { require_robertsons(Solver::from_file(file).run().x, "Ravine"); });
  };
  scipy();
  print_ratio("`ode`, Robertson's 3 rate constants from 40 rows, whole solve",
              "SciPy's `least_squares` round LSODA", race(ravine, scipy, 3));
}

}  // namespace ravine::bench

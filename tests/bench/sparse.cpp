// Large sparse problems: beside Ipopt, and beside a tenth of their size.
//
// Ravine's time is that of the whole process, with reading, the final check and the result. Ipopt
// is called in this process with derivatives that are written by hand, so it pays for none of
// these.
#include <fmt/format.h>

#include <cmath>

#include "bench.hpp"
#include "ipopt.hpp"
#include "support/files.hpp"
#include "support/sparse_problems.hpp"

namespace ravine::bench {
namespace {

using Jet = HandWritten::Jet;
constexpr int goal = -1;

Jet square(double a, double) { return {a * a, 2 * a, 0, 2}; }
Jet exponential(double a, double) {
  const double e = std::exp(a);
  return {e, e, 0, e};
}
Jet arc(double slope, double) {
  const double r = std::sqrt(1 + slope * slope);
  return {r, slope / r, 0, 1 / (r * r * r)};
}
Jet height_times_arc(double y, double slope) {
  const Jet r = arc(slope, 0);
  return {y * r.value, r.value, y * r.da, 0, r.da, y * r.daa};
}

HandWritten ring(int n) {
  HandWritten p;
  for (int i = 0; i < n; ++i) {
    p.add_variable(0);
    p.terms.push_back({goal, 1, i, [](double x, double) { return square(x - 2, 0); }});
    if (i == 0) continue;
    const int row = p.add_row(-infinity, 2 + std::sin(i + 1) / 2);
    p.terms.insert(p.terms.end(), {{row, 1, i, square}, {row, 1, i - 1, square}});
  }
  return p;
}

/// A parabola, as in the COPS collection. At a straight start the length's row depends on the
/// others, and Ipopt takes far longer.
double first_height(double t) { return 1 + 2 * t * (2 * t - 1); }
double first_slope(double t) { return 8 * t - 2; }

std::string chain_from_parabola(int n) {
  std::string yaml = test::chain_problem(n);
  const auto restart = [&](const std::string& flat, double (*curve)(double)) {
    std::string list = "start: [";
    for (int i = 0; i < n; ++i) list += fmt::format("{}, ", curve(i / (n - 1.0)));
    yaml.replace(yaml.find(flat), flat.size(), list + "]}");
  };
  restart("start: 1}", first_height);
  restart("start: 0.5}", first_slope);
  return yaml;
}

HandWritten chain(int n) {
  HandWritten p;
  const double h = 1.0 / (n - 1);
  const int length = p.add_row(4, 4);
  for (int i = 0; i < n; ++i) {
    const int y = p.add_variable(first_height(i * h));
    const int slope = p.add_variable(first_slope(i * h));
    const double weight = i == 0 || i == n - 1 ? h / 2 : h;
    p.terms.push_back({goal, weight, y, height_times_arc, slope});
    p.terms.push_back({length, weight, slope, arc});
    if (i == 0) continue;
    const int row = p.add_row(0, 0);
    p.terms.insert(p.terms.end(),
                   {{row, 1, y}, {row, -1, y - 2}, {row, -h / 2, slope}, {row, -h / 2, slope - 2}});
  }
  p.terms.push_back({p.add_row(1, 1), 1, 0});
  p.terms.push_back({p.add_row(3, 3), 1, 2 * (n - 1)});
  return p;
}

HandWritten heater(int n) {
  HandWritten p;
  const double area = 1.0 / ((n + 1) * (n + 1));
  for (int cell = 0; cell < n * n; ++cell) {
    const int u = p.add_variable(0);
    const int q = p.add_variable(10, 0, 20);
    const int row = p.add_row(0, 0);
    p.terms.push_back({goal, 1, u, [](double t, double) { return square(t - 1, 0); }});
    p.terms.push_back({goal, 1e-4, q, square});
    p.terms.insert(p.terms.end(), {{row, 4, u}, {row, -area, u, exponential}, {row, -area, q}});
    if (cell % n > 0) p.terms.push_back({row, -1, u - 2});
    if (cell % n < n - 1) p.terms.push_back({row, -1, u + 2});
    if (cell / n > 0) p.terms.push_back({row, -1, u - 2 * n});
    if (cell / n < n - 1) p.terms.push_back({row, -1, u + 2 * n});
  }
  return p;
}

/// The objective of a whole run, which must converge.
double run_to_convergence(const std::string& file, const std::string& pipeline = "auto") {
  const test::Finished done =
      test::run_ravine({"run", file, "--json", "--quiet", "--pipeline", pipeline});
  const auto field = [&](const std::string& name) {
    return done.out.substr(done.out.find('"' + name + "\":") + name.size() + 3, 32);
  };
  if (done.code != 0 || field("status").find("converged") == std::string::npos) {
    throw std::runtime_error(file + " did not converge: " + done.err);
  }
  return std::stod(field("objective"));
}

void race_ipopt(const std::string& work, const std::string& yaml, const HandWritten& by_hand) {
  const test::TempFolder folder;
  const std::string file = folder.write("run.yaml", yaml);
  for (const char* pipeline : {"auto", "ipopt"}) {
    double ours = 0;
    double theirs = 0;
    const Times times =
        race([&] { return seconds_of([&] { ours = run_to_convergence(file, pipeline); }); },
             [&] { return seconds_of([&] { theirs = solve_with_ipopt(by_hand); }); }, 3);
    if (std::abs(ours - theirs) > 1e-5 * std::abs(theirs)) {
      throw std::runtime_error(fmt::format("{}: {} against Ipopt's {}", work, ours, theirs));
    }
    print_ratio(fmt::format("{}, `{}`", work, pipeline), "Ipopt by hand", times);
  }
}

void race_tenth(const std::string& work, const std::string& whole, const std::string& tenth) {
  const test::TempFolder folder;
  const auto trial = [&](const std::string& name, const std::string& yaml) -> Trial {
    return
        [file = folder.write(name, yaml)] { return seconds_of([&] { run_to_convergence(file); }); };
  };
  const Times times = race(trial("whole.yaml", whole), trial("tenth.yaml", tenth), 2);
  const double megabytes = peak_megabytes({"run", folder.path() / "whole.yaml", "--quiet"});
  print_ratio(fmt::format("{}, in {:.0f} MB", work, megabytes), "a tenth of the size", times);
}

}  // namespace

void bench_sparse() {
  race_ipopt("ring, 10,000 variables", test::ring_problem(10'000), ring(10'000));
  race_ipopt("hanging chain, 2,000 variables", chain_from_parabola(1000), chain(1000));
  race_ipopt("heated plate, 5,000 variables", test::heater_problem(50), heater(50));
  race_tenth("ring, 100,000 variables", test::ring_problem(100'000), test::ring_problem(10'000));
  race_tenth("Bratu's equations, 300 × 300", test::bratu_problem(300), test::bratu_problem(95));
}

}  // namespace ravine::bench

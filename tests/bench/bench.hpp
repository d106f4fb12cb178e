// Measuring, and the table of figures.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <ravine/solver.hpp>
#include <string>

namespace ravine::bench {

/// Does some work, and returns the seconds that one unit of it took.
using Trial = std::function<double()>;

template <class Work>
double seconds_of(const Work& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

struct Times {
  double ours;
  double theirs;
};
/// The least of several trials each, taken in turn so that both meet the same machine.
Times race(const Trial& ours, const Trial& theirs, int rounds = 7);

std::string duration(double seconds);
void print_row(const std::string& work, const std::string& ours, const std::string& peer,
               const std::string& figure);
void print_ratio(const std::string& work, const std::string& peer, Times times);

/// Rosenbrock's function of this size, with no final check.
Solver rosenbrock_solver(std::size_t n, const std::string& pipeline, std::int64_t budget);
/// Seconds for each point, method and model together.
double seconds_per_value(Solver solver);
/// Calls of `operator new` so far.
std::int64_t allocations();
/// The most memory that `ravine` held while it ran with these arguments, in megabytes.
double peak_megabytes(const std::vector<std::string>& arguments);

// The peers, each in a file of its own, as their headers are slow to compile.
double pagmo_de(std::size_t n, unsigned generations);
double pagmo_cma_es(std::size_t n, unsigned generations);

void bench_gate();
void bench_methods();
void bench_small();
void bench_formulas();
void bench_fit();
void bench_ode();
void bench_sparse();
void bench_process();
void bench_workers();
void bench_grasp();

}  // namespace ravine::bench

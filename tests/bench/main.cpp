// Runs Ravine and its peers in one process, and prints the figures as a Markdown table.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <new>

#include "bench.hpp"
#include "support/files.hpp"

namespace {
std::atomic<std::int64_t> allocation_count = 0;
}

[[gnu::visibility("default"), gnu::noinline]] void* operator new(std::size_t size) {
  // Not an atomic increment, which would slow the peers that allocate most.
  allocation_count.store(allocation_count.load(std::memory_order_relaxed) + 1,
                         std::memory_order_relaxed);
  void* memory = std::malloc(std::max<std::size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::visibility("default"), gnu::noinline]] void operator delete(void* memory) noexcept {
  std::free(memory);
}
[[gnu::visibility("default"), gnu::noinline]] void operator delete(void* memory,
                                                                   std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace ravine::bench {

std::int64_t allocations() { return allocation_count; }

Times race(const Trial& ours, const Trial& theirs, int rounds) {
  Times least{infinity, infinity};
  for (int round = 0; round < rounds; ++round) {
    least.ours = std::min(least.ours, ours());
    least.theirs = std::min(least.theirs, theirs());
  }
  return least;
}

std::string duration(double seconds) {
  if (seconds < 1e-6) return fmt::format("{:.0f} ns", seconds * 1e9);
  if (seconds < 1e-3) return fmt::format("{:.3g} µs", seconds * 1e6);
  return seconds < 1 ? fmt::format("{:.3g} ms", seconds * 1e3) : fmt::format("{:.3g} s", seconds);
}

void print_row(const std::string& work, const std::string& ours, const std::string& peer,
               const std::string& figure) {
  fmt::print("| {} | {} | {} | {} |\n", work, ours, peer, figure);
  std::fflush(stdout);
}

void print_ratio(const std::string& work, const std::string& peer, Times times) {
  print_row(work, duration(times.ours), peer + ", " + duration(times.theirs),
            fmt::format("{:.2f} ×", times.ours / times.theirs));
}

Solver rosenbrock_solver(std::size_t n, const std::string& pipeline, std::int64_t budget) {
  Solver solver = Solver::from_text(
      fmt::format("problem: {{model: {{rosenbrock: {{size: {}}}}}}}\nverify: false", n));
  solver.pipeline(pipeline).budget(budget);
  return solver;
}

double seconds_per_value(Solver solver) {
  const Result result = solver.run();
  if (result.status == Status::failed) throw std::runtime_error(result.message);
  return result.seconds / static_cast<double>(result.evaluations.values);
}

double peak_megabytes(const std::vector<std::string>& arguments) {
  // By way of `time`, because a direct child would report this process's own peak.
  std::vector<std::string> words{"/usr/bin/time", "--format=%M", test::ravine_program()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const test::Finished done = test::Process(words).wait();
  if (done.code != 0) throw std::runtime_error(done.err);
  return std::stod(done.err) / 1024;
}

}  // namespace ravine::bench

int main(int count, char** words) {
  using namespace ravine::bench;
  const std::array<std::pair<std::string_view, void (*)()>, 10> parts{{{"gate", bench_gate},
                                                                       {"methods", bench_methods},
                                                                       {"small", bench_small},
                                                                       {"formulas", bench_formulas},
                                                                       {"fit", bench_fit},
                                                                       {"ode", bench_ode},
                                                                       {"sparse", bench_sparse},
                                                                       {"process", bench_process},
                                                                       {"workers", bench_workers},
                                                                       {"grasp", bench_grasp}}};
  const std::vector<std::string_view> wanted(words + 1, words + count);
  for (const std::string_view name : wanted) {
    if (std::any_of(parts.begin(), parts.end(),
                    [&](const auto& part) { return part.first == name; }))
      continue;
    fmt::print(
        stderr,
        "bench: no part `{}`; there are gate, methods, small, formulas, fit, ode, sparse, process, "
        "workers and grasp\n",
        name);
    return 2;
  }
  if (wanted != std::vector<std::string_view>{"grasp"})
    fmt::print("| work | Ravine | peer | figure |\n| --- | --- | --- | --- |\n");
  for (const auto& [name, run] : parts) {
    if (wanted.empty() || std::find(wanted.begin(), wanted.end(), name) != wanted.end()) run();
  }
  return 0;
}

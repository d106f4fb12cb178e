// Whole processes: start-up, memory, workers, ranks and outside programs.
#include <fmt/format.h>

#include "bench.hpp"
#include "support/files.hpp"

namespace ravine::bench {
namespace {

using test::Process;
using Words = std::vector<std::string>;

std::string run(const Words& words) {
  const test::Finished done = Process(words).wait();
  if (done.code != 0) throw std::runtime_error(words[0] + ": " + done.err);
  return done.out;
}

Trial whole_process(const Words& words) {
  return [words] { return seconds_of([&] { run(words); }); };
}

/// The search's own time for each of `budget` calls of the `delay` model.
double seconds_per_call(const std::string& delay, const std::string& pipeline, int budget,
                        int workers, bool mpi = false) {
  const test::TempFolder folder;
  const std::string file = folder.write(
      "run.yaml",
      fmt::format("problem: {{model: {{delay: {}}}}}\npipeline: {}\nbudget: {}\nverify: false",
                  delay, pipeline, budget));
  Words words{test::ravine_program(),
              "run",
              file,
              "--json",
              "--quiet",
              "--plugin-path",
              test::build_folder() / "tests/bench",
              "--workers",
              mpi ? "mpi" : std::to_string(workers)};
  if (mpi) words = test::on_ranks(workers + 1, words);
  const std::string json = run(words);
  const auto field = [&](const std::string& name) {
    return std::stod(json.substr(json.rfind('"' + name + "\":") + name.size() + 3));
  };
  return field("seconds") / field("values");
}

void print_efficiency(const std::string& work, const std::string& pipeline, int workers, bool mpi) {
  constexpr double sleep = 0.05;
  const double seconds =
      seconds_per_call(fmt::format("{{seconds: {}}}", sleep), pipeline, 96 * workers, workers, mpi);
  print_row(work + ", model sleeps 50 ms", duration(seconds), "ideal, " + duration(sleep / workers),
            fmt::format("{:.0f}% efficiency", 100 * sleep / workers / seconds));
}

void bench_command() {
  const test::TempFolder folder;
  const std::string file = folder.write("run.yaml", R"(
problem:
  variables: {x: [0, 1]}
  model: {command: {run: [echo, F, "{{x}}"], outputs: {f: {after: F}}}}
  minimize: f
pipeline: {random-search: {samples: 300}}
verify: false)");
  int round = 0;
  const Times times = race(
      [&] {
        return seconds_per_value(
            std::move(Solver::from_file(file).out(folder.path() / std::to_string(++round))));
      },
      [] {
        return seconds_of([] {
                 for (int i = 0; i < 100; ++i) run({"echo", "F", "0.5"});
               }) /
               100;
      },
      3);
  print_row("a `command` call of `echo`, journalled", duration(times.ours),
            "starting `echo`, " + duration(times.theirs),
            "+ " + duration(times.ours - times.theirs));
}

}  // namespace

void bench_process() {
  const std::string beam = test::source_folder() / "configs/problems/welded-beam.yaml";
  print_ratio("start to result of the welded beam, whole process", "importing SciPy's optimizer",
              race(whole_process({test::ravine_program(), "run", beam}),
                   whole_process({"/usr/bin/python3", "-c", "import scipy.optimize"})));

  const test::TempFolder folder;
  const std::string file = folder.write("run.yaml",
                                        "problem: {model: {rosenbrock: {size: 10}}}\npipeline: "
                                        "differential-evolution\nbudget: {target: -1}");
  const auto peak = [&](const char* budget) {
    return peak_megabytes(
        {"run", file, "--quiet", "--set", std::string("budget.evaluations=") + budget});
  };
  const double few = peak("1e5");
  const double many = peak("1e7");
  print_row("memory over ten million evaluations", fmt::format("{:.1f} MB", many),
            fmt::format("over 100,000, {:.1f} MB", few), fmt::format("{:.2f} ×", many / few));
}

void bench_workers() {
  const std::string population = "{differential-evolution: {population: 96}}";
  const auto busy = [&](int workers) {
    return
        [=] { return seconds_per_call("{seconds: 1e-4, busy: true}", population, 9600, workers); };
  };
  const Times two = race(busy(2), busy(1), 3);
  print_row("two workers, model computes 100 µs", duration(two.ours),
            "one worker, " + duration(two.theirs),
            fmt::format("{:.2f} × as fast", two.theirs / two.ours));
  const auto cheap = [&](std::size_t workers) {
    return [=] {
      return seconds_per_value(
          std::move(rosenbrock_solver(10, population, 100'000).workers(workers)));
    };
  };
  print_ratio("two workers, cheap model", "one worker", race(cheap(2), cheap(1), 15));

  print_efficiency("16 workers, population of 96", population, 16, false);
  print_efficiency("16 MPI ranks, population of 96", population, 16, true);
  print_efficiency("8 workers, `multistart` round `nelder-mead`",
                   "{multistart: {pipeline: nelder-mead}}", 8, false);
  const double round_trip = seconds_per_call("{}", "nelder-mead", 3000, 1, true);
  print_row("one point to an MPI rank and back", duration(round_trip), "", "");
  bench_command();
}

}  // namespace ravine::bench

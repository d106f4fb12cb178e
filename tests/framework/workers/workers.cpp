// Threads, processes and MPI ranks: the same answer, bit for bit.
#include <unistd.h>

#include <atomic>
#include <cmath>
#include <csignal>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

/// Slow enough that the workers are really used, and uneven, so that answers come out of order.
Model slow_model(std::uint32_t flags, const std::function<void(const Call&)>& also = {}) {
  Shape shape;
  shape.add_vector({"x", -3, 4}, 3);
  shape.constraints = {{"plane"}};
  shape.flags = flags;
  return Model::pointwise(shape, [also](const Call& call) {
    usleep(static_cast<useconds_t>(100 + 50 * std::abs(call.x[0])));
    call.objective = std::pow(call.x[0] - 1, 2) + std::sin(3 * call.x[1]) + call.x[2] * call.x[2];
    call.constraints[0] = call.x[0] + call.x[1] - 1;
    if (also) also(call);
  });
}

Finished under_mpirun(std::vector<std::string> words, const std::filesystem::path& folder) {
  words.insert(words.begin(), ravine_program());
  words.insert(words.end(), {"--workers", "mpi"});
  return Process(on_ranks(3, words), folder).wait();
}

}  // namespace

TEST_CASE("the result does not depend on the workers", "[threads]") {
  const std::string pipeline = GENERATE("differential-evolution", "{multistart: {pipeline: sqp}}");
  const std::string budget = GENERATE("{evaluations: 250}", "{evaluations: 400, target: 0.2}");
  const auto run = [&](std::size_t workers) {
    return timeless(Solver(slow_model(RAVINE_CONCURRENT))
                        .pipeline(pipeline)
                        .set("verify", "false")
                        .set("budget", budget)
                        .workers(workers)
                        .run());
  };
  CHECK(run(1) == run(5));
}

TEST_CASE("populations, stencils and side-by-side children each fill the workers", "[threads]") {
  const std::string pipeline =
      GENERATE("differential-evolution", "sqp",
               "{multistart: {pipeline: {exterior-penalty: {pipeline: nelder-mead}}}}");
  std::atomic<int> inside = 0;
  std::atomic<int> most = 0;
  Solver solver(slow_model(RAVINE_CONCURRENT, [&](const Call&) {
    const int now = ++inside;
    for (int known = most; known < now && !most.compare_exchange_weak(known, now);) {
    }
    if (most < 3) usleep(20'000);
    --inside;
  }));
  solver.pipeline(pipeline).set("verify", "false").budget(150).workers(3).run();
  CHECK(most == 3);
}

TEST_CASE("a model that is not thread-safe runs in processes, with the same result") {
  int calls_here = 0;
  const auto run = [&](std::size_t workers) {
    calls_here = 0;
    return timeless(Solver(slow_model(0, [&](const Call&) { ++calls_here; }))
                        .pipeline("cma-es")
                        .budget(200)
                        .workers(workers)
                        .run());
  };
  const std::string alone = run(1);
  CHECK(calls_here == 200);
  CHECK(run(3) == alone);
  CHECK(calls_here == 0);
}

TEST_CASE("in isolation a crash, an exit or a hang is one failed point") {
  const auto [kind, words] = GENERATE(table<int, std::string>(
      {{0, "crashed (Segmentation fault)"}, {1, "called exit(7)"}, {2, "hung"}}));
  const auto run = [](const std::function<void(const Call&)>& mishap) {
    Solver solver(slow_model(RAVINE_CONCURRENT, [&](const Call& call) {
      if (call.x[2] > 3.6) mishap(call);
    }));
    return solver.pipeline("{random-search: {samples: 40}}")
        .set("verify", "false")
        .set("isolate", "{timeout: 1}")
        .workers(4)
        .run();
  };
  const Result gentle = run([](const Call& call) { call.fail(); });
  const Result rough = run([kind = kind](const Call&) {
    if (kind == 0) raise(SIGSEGV);
    if (kind == 1) std::exit(7);
    pause();
  });
  REQUIRE(gentle.evaluations.failed > 0);
  CHECK(rough.evaluations.failed == gentle.evaluations.failed);
  CHECK(rough.x == gentle.x);
  CHECK_THAT(rough.warnings.at(0), Catch::Contains(words));
}

TEST_CASE("MPI ranks give the result of one worker", "[mpi]") {
  if (!std::filesystem::exists(build_folder() / "lib/ravine/mpi.so")) {
    CHECK_THROWS_WITH(solve("problem: {model: sphere}\nworkers: mpi"),
                      Catch::Contains("built with MPI"));
    return;
  }
  const Simulation simulation;
  SECTION("with an outside program, which sees nothing of MPI") {
    const std::string script = read_file(simulation.folder.path() / "simulate");
    write_script(simulation.folder, "simulate",
                 "test -z \"$OMPI_COMM_WORLD_RANK$PMIX_RANK\" || exit 9\n" + script);
    const Finished ranks =
        under_mpirun({"run", "run.yaml", "--json", "--out", "ranks"}, simulation.folder.path());
    INFO(ranks.err);
    CHECK(ranks.code == 0);
    CHECK(timeless(ranks.out) == timeless(simulation.ravine({"run", "run.yaml", "--json"}).out));
    CHECK(timeless(ranks.out) ==
          timeless(simulation.ravine({"run", "run.yaml", "--json", "--workers", "4"}).out));
  }
  SECTION("with Ipopt, whose linear solver has MPI symbols of its own") {
    const bool has_ipopt = std::filesystem::exists(build_folder() / "lib/ravine/plugins/ipopt");
    const std::vector<std::string> words{
        "run", source_folder() / "configs/problems/welded-beam.yaml", "--json", "--pipeline",
        has_ipopt ? "[random-search, ipopt]" : "[random-search, sqp]"};
    const Finished ranks = under_mpirun(words, simulation.folder.path());
    INFO(ranks.err);
    CHECK(ranks.code == 0);
    CHECK(timeless(ranks.out) == timeless(run_ravine(words).out));
  }
}

}  // namespace ravine::test

// The habits of real programs: open files, threads, traps, large stacks, and models that stop.
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cfenv>
#include <csignal>
#include <mutex>
#include <ravine/ravine.hpp>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

Solver sampling(const Definition::Scalar& f, std::size_t workers, bool is_concurrent = false) {
  Definition problem = Definition().variable({"x", 0, 5}).minimize(f);
  Solver solver(is_concurrent ? problem.concurrent() : problem);
  solver.pipeline("[random-search: {samples: 16}, brent]").workers(workers);
  return solver;
}

double bowl(Values x) { return 1 + (x[0] - 2) * (x[0] - 2); }

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

class Traps {
 public:
  static constexpr int usual = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  Traps() {
    std::feholdexcept(&before_);
    feenableexcept(usual);
  }
  Traps(const Traps&) = delete;
  ~Traps() { std::fesetenv(&before_); }

 private:
  std::fenv_t before_{};
};

}  // namespace

TEST_CASE("each forked worker has its own place in the files that the program has open") {
  const TempFolder folder;
  const int table = open(folder.write("table", "0123456789").c_str(), GENERATE(O_RDONLY, O_RDWR));
  const auto reread = [table](Values x) {
    lseek(table, 0, SEEK_SET);
    double sum = 0;
    for (char digit = 0; read(table, &digit, 1) == 1; usleep(50)) sum += digit - '0';
    return bowl(x) * sum / 45;
  };
  lseek(table, 4, SEEK_SET);
  const Result result = sampling(reread, 3).run();
  CHECK_THAT(result.objective, near(1, 1e-9));
  CHECK(result.warnings.empty());
  CHECK(lseek(table, 0, SEEK_CUR) == 4);
  close(table);
}

TEST_CASE("what forked workers write to a stream arrives, and what was buffered only once") {
  const TempFolder folder;
  const std::string path = folder.write("diary", "");
  std::FILE* diary = std::fopen(path.c_str(), "w");
  std::fputs("before\n", diary);
  const Result result =
      sampling([diary](Values x) { return std::fputs("call\n", diary), bowl(x); }, 2).run();
  std::fclose(diary);
  CHECK(occurrences(read_file(path), "before") == 1);
  CHECK(std::cmp_equal(occurrences(read_file(path), "call"), result.evaluations.cost()));
}

TEST_CASE("a deadlock is found before any call has ended") {
  std::mutex held_at_fork;
  const std::lock_guard lock(held_at_fork);
  const auto stuck = [&](Values x) { return held_at_fork.lock(), bowl(x); };
  Solver solver(Definition().variable({"x", 0, 5}).minimize(stuck));
  const Result result = solver.pipeline("differential-evolution").workers(4).run();
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Catch::Contains("hung") || Catch::Contains("hangs"));
}

TEST_CASE("a first call that is only slow is no hang") {
  Solver solver = sampling([](Values x) { return usleep(1'200'000), bowl(x); }, 2);
  CHECK(solver.set("isolate", "true").evaluate_start().objective == 1.25);
}

TEST_CASE("floating-point traps are held inside, and are back for the program's functions") {
  std::atomic<int> untrapped = 0;
  const auto note_mode = [&] { untrapped += fegetexcept() != Traps::usual ? 1 : 0; };
  const auto walls = [&](Values x, std::span<double> r) {
    note_mode();
    r[0] = x[0] > 4 ? not_a_number : x[0] < -4 ? 1e200 : x[0] - 2;
    r[1] = x[1] - 1;
  };
  Solver solver(
      Definition().variable({"x", -5, 5}).variable({"y"}).residuals(2, walls).concurrent());
  solver.pipeline("[random-search, auto]").budget(600).workers(GENERATE(1U, 2U));
  solver.observe({.on_iteration = [&](const Iteration&) { note_mode(); }});
  Result result;
  {
    const Traps traps;
    result = solver.run();
    to_text(result);
    to_json(result);
    const Catalog catalog;
    AskTell search(solver);
    for (int round = 0; round < 5; ++round, search.tell()) {
      for (const Call& call : search.ask()) walls(call.x, call.residuals);
    }
    search.result();
    note_mode();
  }
  CHECK(untrapped == 0);
  CHECK_THAT(result["x"], near(2, 1e-6));
}

TEST_CASE("a worker thread's stack is as large as the limit allows") {
  rlimit before{};
  getrlimit(RLIMIT_STACK, &before);
  const rlimit widest{before.rlim_max, before.rlim_max};
  setrlimit(RLIMIT_STACK, &widest);
  std::atomic<std::size_t> stack_bytes = 0;
  const auto measure = [&, own = pthread_self()](Values x) {
    pthread_attr_t attributes;
    pthread_getattr_np(pthread_self(), &attributes);
    std::size_t bytes = 0;
    pthread_attr_getstacksize(&attributes, &bytes);
    pthread_attr_destroy(&attributes);
    if (pthread_equal(own, pthread_self()) == 0) stack_bytes = bytes;
    return usleep(300), bowl(x);
  };
  sampling(measure, 2, true).run();
  setrlimit(RLIMIT_STACK, &before);
  CHECK(stack_bytes >= std::min<rlim_t>(widest.rlim_cur, rlim_t{64} << 20U));
}

TEST_CASE("a run folder is completed though the model changes the working folder") {
  const TempFolder folder;
  const std::filesystem::path home = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  const Result result =
      sampling([](Values x) { return chdir("/") + bowl(x); }, 1).out("kept").run();
  std::filesystem::current_path(home);
  CHECK(result.warnings.empty());
  CHECK(std::filesystem::exists(folder.path() / "kept/result.json"));
}

TEST_CASE("a flag is not taken for the value of the one before it") {
  const Simulation simulation;
  const Finished done = simulation.ravine({"run", "run.yaml", "--out", "--json"});
  CHECK(done.code == 2);
  CHECK_THAT(done.err, Catch::Contains("`--out` needs a value"));
  CHECK(!std::filesystem::exists(simulation.folder.path() / "--json"));
}

#ifdef RAVINE_TEST_FORTRAN
namespace {

Finished run_legacy_code(std::vector<std::string> before, const std::string& habit,
                         const std::string& workers, const std::filesystem::path& folder) {
  // The run-time libraries of OpenMP and MPI free little of their own.
  before.insert(before.begin(), {"timeout", "100", "env", "ASAN_OPTIONS=detect_leaks=0"});
  before.insert(before.end(),
                {build_folder() / "tests/framework/workers/legacy-code", habit, workers});
  return Process(before, folder).wait();
}

double number_after(const std::string& key, const std::string& json) {
  const std::size_t at = json.find('"' + key + "\":");
  return at == std::string::npos ? not_a_number : std::stod(json.substr(at + key.size() + 3));
}

}  // namespace

TEST_CASE("a Fortran program with traps, OpenMP and open units gets its minimum") {
  const std::string habit = GENERATE("files", "openmp", "stop", "within-print");
  const TempFolder folder;
  const Finished done = run_legacy_code({}, habit, "2", folder.path());
  INFO(habit << done.out << done.err);
  CHECK(done.code == 0);
  CHECK_THAT(number_after("objective", done.out), near(1, 1e-9));
  CHECK((number_after("failed", done.out) > 0) == (habit == "stop"));
}

TEST_CASE("a Fortran model's own division by zero still traps") {
  const TempFolder folder;
  CHECK(run_legacy_code({}, "none", "1", folder.path()).code == 0);
  CHECK_THAT(run_legacy_code({}, "divide", "1", folder.path()).err, Catch::Contains("SIGFPE"));
}

TEST_CASE("a Fortran model's output comes out of forked workers") {
  const TempFolder folder;
  const Finished done = run_legacy_code({}, "output", "2", folder.path());
  const auto calls = static_cast<std::size_t>(number_after("values", done.out));
  CHECK(occurrences(done.out, "a call\n") == calls);
  std::string diary = "before\n";
  for (std::size_t call = 0; call < calls; ++call) diary += "a call\n";
  CHECK(read_file(folder.path() / "diary.txt") == diary + "after\n");
  CHECK_THAT(done.out, Catch::Contains("diary.txt was written while the worker processes shared"));
}

TEST_CASE("a library that was loaded by a relative path keeps its plugins after a chdir") {
  const Finished done = run_legacy_code({"LD_LIBRARY_PATH=lib"}, "chdir", "1", build_folder());
  CHECK_THAT(number_after("objective", done.out), near(1, 1e-9));
}

TEST_CASE("a STOP on an MPI rank fails its point, and the job ends", "[mpi]") {
  if (!std::filesystem::exists(build_folder() / "lib/ravine/mpi.so")) {
    SUCCEED("built without MPI");
    return;
  }
  const TempFolder folder;
  const auto run = [&](const std::string& habit, int ranks) {
    return run_legacy_code(on_ranks(ranks, {}), habit, "mpi", folder.path());
  };
  const Finished once = run("stop", 4);
  INFO(once.err);
  CHECK(once.code == 0);
  CHECK_THAT(number_after("objective", once.out), near(1, 1e-9));
  CHECK_THAT(once.out, Catch::Contains("called exit(3)"));
  CHECK_THAT(run("always-stop", 3).out, Catch::Contains("on every rank"));
}
#endif

}  // namespace ravine::test

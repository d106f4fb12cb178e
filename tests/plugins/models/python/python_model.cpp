// The `python` model, with the system's interpreter and no package.
#include <csignal>
#include <iterator>
#include <sstream>
#include <thread>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

std::string run_file(const std::string& options = "outputs: [mass]") {
  return "problem:\n  variables: {x: [0, 4]}\n  minimize: mass\n"
         "  model: {python: {file: wing.py, function: weigh, " +
         options + "}}\n";
}

Result run_in(const TempFolder& folder, const std::string& source, const std::string& yaml) {
  folder.write("wing.py", source);
  return Solver::from_text(yaml, folder.path()).run();
}

std::string message_for(const std::string& source) {
  const Result result = run_in(TempFolder(), source, run_file());
  CHECK(result.status == Status::failed);
  return result.message;
}

std::vector<std::string> words_of(const std::filesystem::path& file) {
  std::istringstream text(read_file(file));
  return {std::istream_iterator<std::string>(text), {}};
}

template <class Test>
bool comes_true(Test test) {
  for (int tries = 0; tries < 3000 && !test(); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return test();
}

}  // namespace

TEST_CASE("the function gets variables and constants by name, and returns named outputs") {
  const TempFolder folder;
  folder.write("alloy.py", "DENSITY = 2\n");
  const Result result = run_in(folder, R"(
from alloy import DENSITY
def weigh(ribs, skin, load, finish):
    assert type(ribs) is int and finish == 'a "matt" one'
    return {"mass": DENSITY * (skin[0][0] + skin[1][0]) + ribs, "unused": None,
            "stress": [load / ribs / row[0] for row in skin]}
)",
                               R"(
problem:
  variables:
    skin: {size: [2, 1], lower: 0.1, upper: 9}
    ribs: {type: integer, lower: 1, upper: 9}
  constants: {load: 4, finish: a "matt" one, limit: 1}
  model: {python: {file: wing.py, function: weigh, outputs: [mass, stress: 2]}}
  minimize: mass
  subject_to: ["stress[1] <= limit", "stress[2] <= limit"]
pipeline: discrete-descent
)");
  CHECK_THAT(result.objective, near(8, 1e-5));
  CHECK(result["ribs"] == 4);
}

TEST_CASE("each worker imports once, and what is printed stays out of the result") {
  const TempFolder folder;
  folder.write("wing.py", R"(
import os, time
with open("imports", "a") as notes: print(os.getpid(), file=notes)
def weigh(x):
    print("chatter")
    time.sleep(0.002)
    return (x - 1)**2
)");
  folder.write(
      "wing.yaml",
      "problem: {variables: {x: [0, 4]}, model: {python: {file: wing.py, function: weigh}}}\n"
      "pipeline: [random-search: {samples: 40}, brent]\nworkers: 2\n");
  const Finished finished = run_ravine({"run", "wing.yaml", "--json"}, folder.path());
  CHECK_THAT(finished.out, Catch::StartsWith("{") && Contains(R"("status":"converged")"));
  CHECK_THAT(finished.err, Contains("chatter"));
  CHECK(words_of(folder.path() / "imports").size() == 2);
}

TEST_CASE("an exception, a crash and a hang each fail one point") {
  const std::string fault =
      GENERATE("1/0", "os.kill(os.getpid(), 9)", "os._exit(0)", "sys.exit(1)", "time.sleep(999)");
  const Result result =
      run_in(TempFolder(),
             "import os, sys, time\ndef weigh(x):\n    if x == 2: " + fault + "\n    return x\n",
             run_file("outputs: [mass], timeout: 1") + "pipeline: {grid-scan: {points: 5}}\n");
  CHECK(result.evaluations.failed == 1);
  CHECK(result.objective == 0);
}

TEST_CASE("a function that cannot work says why") {
  CHECK_THAT(message_for("import no_such_thing\n"),
             Contains("line 1") && Contains("no_such_thing"));
  CHECK_THAT(message_for("def way(x): pass\n"), Contains("no function `weigh`"));
  CHECK_THAT(message_for("def weigh(span): pass\n"), Contains("span"));
  CHECK_THAT(message_for("def weigh(x): return {'Mass': x}\n"), Contains("Mass, but no `mass`"));
  CHECK_THAT(message_for("def weigh(x): return {'mass': [x, x]}\n"), Contains("2 numbers"));
  CHECK_THAT(message_for("def weigh(x):\n    return {}[7]\n"),
             Contains("line 2, in weigh") && Contains("KeyError: 7"));
  CHECK_THAT(refusal(run_file()), Contains("wing.py"));
  CHECK_THROWS_WITH(run_in(TempFolder(), "", run_file("outputs: [mass], interpreter: ./python9")),
                    Contains("no Python called `./python9`"));
}

TEST_CASE("no process outlives the program") {
  const int signal = GENERATE(SIGINT, SIGKILL);
  const TempFolder folder;
  folder.write("wing.py", R"(
import os, subprocess, sys
def weigh(x):
    child = subprocess.Popen(["sleep", "999"])
    with open("ids", "w") as notes: print(os.getpid(), child.pid, file=notes)
    print("waiting", file=sys.stderr)
    child.wait()
)");
  folder.write("wing.yaml", run_file());
  Process ravine({ravine_program(), "run", "wing.yaml"}, folder.path());
  REQUIRE(comes_true([&] { return ravine.errors().find("waiting") != std::string::npos; }));
  ravine.signal(signal);
  CHECK(ravine.wait().code == 128 + signal);
  for (const std::string& id : words_of(folder.path() / "ids"))
    CHECK(comes_true([&] { return !std::filesystem::exists("/proc/" + id); }));
}

TEST_CASE("a run is not resumed after the function's file has changed") {
  const TempFolder folder;
  folder.write("wing.py", "def weigh(x): return x\n");
  Solver::from_text(run_file(), folder.path()).budget(2).out(folder.path() / "kept").run();
  folder.write("wing.py", "def weigh(x): return -x\n");
  CHECK_THROWS_WITH(Solver::resume(folder.path() / "kept").run(), Contains("wing.py"));
}

}  // namespace ravine::test

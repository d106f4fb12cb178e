// Run files as people save and type them: the result of a clean one, or a message with the cause.
#include <clocale>
#include <cstdlib>
#include <locale>
#include <ravine/catalog.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

// The C library loses its copy of LOCPATH each time it makes a locale.
// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer looks for this name.
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() {
  return "leak:argz_add_sep";
}

namespace ravine::test {
namespace {

using namespace std::string_literals;

const std::string tidy_problem =
    "problem:\n  variables:\n    x: [-4, 4]\n  minimize: (x - 1.5)^2\n";

std::string with_variable(const std::string& spec) {
  return "problem:\n  variables:\n    x: " + spec + "\n  minimize: x\n";
}

std::string as_utf16(const std::string& ascii, bool is_little) {
  std::string bytes;
  for (const char c : ascii) bytes += is_little ? std::string{c, 0} : std::string{0, c};
  return bytes;
}

std::string with_line_ends(const std::string& text, const std::string& end) {
  std::string changed;
  for (const char c : text) changed += c == '\n' ? end : std::string(1, c);
  return changed;
}

}  // namespace

TEST_CASE("a run file gives the same result however it was saved") {
  const std::string bytes = GENERATE(
      as<std::string>{}, tidy_problem, "\xEF\xBB\xBF" + tidy_problem,
      "\xFF\xFE" + as_utf16(with_line_ends(tidy_problem, "\r\n"), true),
      "\xFE\xFF" + as_utf16(tidy_problem, false), as_utf16(tidy_problem, true),
      with_line_ends(tidy_problem, "\r\n"), with_line_ends(tidy_problem, "\r"),
      "# \xC1\xE0\xEB\xEA\xE0\n" + tidy_problem, "# Tr\xE4ger, 20 \xB0\n" + tidy_problem,
      "---\n" + tidy_problem + "---\n",
      "problem:\n\u00A0\u00A0variables:\n    x:\u00A0[−4,\u00A04D0]\n  minimize: (x − 1.5) × (x − 1.5)\n"s,
      "problem:\n  variables:\n    ширина: [-inf, +.inf]\n  minimize: (ширина - 1.5)^2\n"s,
      "problem:\n  variables:\n    \xF8\xE0\xE3: [-4, 4]\n  minimize: (\xF8\xE0\xE3 - 1.5)^2\n"s,
      "problem:\n  constants: {y: 015e-1, n: 2}\n  variables:\n    no: {<<: &box {lower: -4}, upper: 4}\n  minimize: (no - y)^n\n"s);
  CAPTURE(bytes);
  const TempFolder folder;
  const Result result = Solver::from_file(folder.write("run.yaml", bytes)).pipeline("bfgs").run();
  CHECK_THAT(result.x.at(0), near(1.5, 1e-8));
}

TEST_CASE("a code page is guessed with a warning, and only for the lines that are not UTF-8") {
  const TempFolder folder;
  const auto read = [&](const std::string& bytes) {
    return Solver::from_file(folder.write("run.yaml", bytes)).check();
  };
  const Review mixed = read("# Tr\xE4ger\n" + tidy_problem + "  name: Träger β\n");
  CHECK(mixed.name == "Träger β");
  CHECK(mixed.warnings.empty());
  const Review legacy = read(tidy_problem + "  name: \xF8\xE0\xE3\n");
  CHECK(legacy.name == "шаг");
  CHECK_THAT(legacy.warnings.at(0), Catch::Contains("line 5") && Catch::Contains("WINDOWS-1251"));
}

TEST_CASE("the embedding program's locale changes no number, and is left as it was") {
  const TempFolder folder;
  REQUIRE(Process({"localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder.path() / "de_DE"})
              .wait()
              .code == 0);
  folder.write("rows.csv", "t,y\n1.5,1.6845\n2.5,2.8075\n");
  const std::string fit =
      "problem: {variables: {a: [0.5, 2.5]}, fit: {data: rows.csv, formula: y == 1.0*a*t}}";
  const std::string echo = R"(problem: {variables: {a: {start: 1.123}}, minimize: f,
    model: {command: {run: [echo, F, "{{a:.3f}}"], outputs: {f: {after: F}}}}})";

  setenv("LOCPATH", folder.path().c_str(), 1);
  const std::locale before = std::locale::global(std::locale("de_DE"));
  const Result fitted = Solver::from_text(fit, folder.path()).run();
  const Result echoed = Solver::from_text(echo).evaluate_start();
  const std::string written = to_json(echoed) + to_text(echoed);
  const std::string point = std::localeconv()->decimal_point;
  std::locale::global(before);
  unsetenv("LOCPATH");

  CHECK(point == ",");
  CHECK_THAT(fitted["a"], near(1.123, 1e-9));
  CHECK_THAT(written,
             Catch::Contains("\"objective\":1.123,") && Catch::Contains("Objective  1.123 "));
}

TEST_CASE("a slip in a run file is named, with its place and its mend") {
  const auto [text, place, words] = GENERATE(table<std::string, std::string, std::string>({
      {"", ":1:1", "needs `problem:`"},
      {"just words", ":1:1", "a run file is a map"},
      {tidy_problem + "pipline: bfgs", ":5:1", "unknown key `pipline`; did you mean `pipeline`?"},
      {tidy_problem + "  minimise: x", ":5:3", "did you mean `minimize`?"},
      {tidy_problem + "  minimize: x", ":5:3",
       "duplicate key `minimize`, first given at run file:4:3"},
      {tidy_problem + "\tname: a", ":5:1", "a tab"},
      {tidy_problem + "---\nseed: 2", ":5:1", "a second YAML document"},
      {tidy_problem + "seed: -1", ":5:7", "whole number"},
      {tidy_problem + "budget: {evaluations: 10.5}", ":5:23", "whole number"},
      {tidy_problem + "budget:\n  evaluations: 10,000", ":6:16", "no comma between thousands"},
      {tidy_problem + "workers: 0", ":5:10", "at least 1"},
      {tidy_problem + "pipeline: [bgfs]", ":5:12", "unknown stage `bgfs`; did you mean `bfgs`?"},
      {tidy_problem + "pipeline: []", ":5:11", "at least one stage"},
      {tidy_problem + "pipeline: rosenbrock", ":5:11", "is a model"},
      {tidy_problem + "pipeline: {random-search: {sample: 5}}", ":5:28", "did you mean `samples`?"},
      {tidy_problem + "pipeline: {random-search: {samples: 0}}", ":5:37",
       "`samples` of `random-search` must be at least 1"},
      {tidy_problem + "pipeline: {bfgs: {budget: 120%}}", ":5:27", "up to 100%"},
      {tidy_problem + "pipeline:\n- bfgs:\n  tolerance: 1", ":7:3", "indent an option further"},
      {tidy_problem + "pipeline: {bfgs: {line_search: bisection}}", ":5:32", "needs `equations`"},
      {tidy_problem + "  subject_to: {stress: x <= 1}\npipeline: bfgs", ":6:11",
       "`bfgs` does not handle the constraint `stress`: wrap it in `augmented-lagrangian`"},
      {tidy_problem + "  subject_to: [max(x, 0) <= 1]", ":5:16", "quote it"},
      {tidy_problem + "  subject_to: [x[1] <= 1]", ":5:", "quote it"},
      {tidy_problem + "  subject_to:\n  - \"x + ж*2 <= 1\"", ":6:10", "`ж`"},
      {tidy_problem + "  let:\n    a: >\n      1 +\n      2*zz", ":8:9", "`zz`"},
      {tidy_problem + "  constants: {x: 1}", ":5:15", "both a variable and a constant"},
      {with_variable("[0,5, 1,5]"), ":3:9", "decimal comma"},
      {with_variable("{lower: 0,5}"), ":3:16", "decimal comma"},
      {with_variable("[3, 1]"), ":3:9", "lower > upper"},
      {with_variable("5"), ":3:8", "{start: 5}"},
      {with_variable("{uper: 1}"), ":3:9", "did you mean `upper`?"},
      {with_variable("{size: 3, start: [1, 2]}"), ":3:25", "2 items, but `size` is 3"},
      {with_variable("{type: integer, lower: 0.2, upper: 0.8}"), ":3:31", "no integer"},
      {with_variable("{size: 1e9}"), ":3:15", "above the limit"},
      {with_variable("&loop [*loop, 1]"), ":3:15", "inside what it names"},
      {with_variable(std::string(100, '[') + std::string(100, ']')),
       ":3:", "nested deeper than the limit"},
      {"problem:\n  variables: {x: {}}", ":2:3", "no goal"},
      {"problem:\n  model: rosenbrock\n  variables: {y: {}}", ":3:15",
       "the model has no variable `y`"},
  }));
  CAPTURE(text);
  const std::string message = refusal(text);
  CHECK_THAT(message, Catch::Contains("run file" + place) && Catch::Contains(words));
}

TEST_CASE("aliases that would expand beyond the limit are refused") {
  std::string text = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (int level = 1; level < 12; ++level) {
    const std::string below = "*a" + std::to_string(level - 1) + ", ";
    text += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
    for (int i = 0; i < 8; ++i) text += below;
    text += "]\n";
  }
  CHECK_THAT(refusal(text), Catch::Contains("aliases expanded"));
}

TEST_CASE("all of a file's faults are reported at once, in order") {
  try {
    Solver::from_text(
        "problem:\n  variables: {x: [2, 1]}\n  minimize: 2x\npipeline: [bgfs]\nsede: 1")
        .check();
    FAIL("it was accepted");
  } catch (const InputError& error) {
    REQUIRE(error.faults().size() == 4);
    for (std::size_t i = 0; i < 4; ++i) CHECK(error.faults()[i].line == i + 2);
  }
}

TEST_CASE("settings reach into maps, pairs of bounds and pipelines") {
  Solver solver =
      Solver::from_text(tidy_problem + "pipeline: [random-search, bfgs]\nverify: false");
  solver.set("problem.variables.x.upper", "1")
      .set("pipeline.random-search.samples", "9")
      .set("pipeline.2", "brent");
  const Result result = solver.run();
  CHECK(result["x"] == 1);
  CHECK(result.stages.at(0).findings["samples"].number() == 9);
  CHECK(result.stages.at(1).name == "brent");
  CHECK_THROWS_WITH(solver.set("pipeline.3", "bfgs").check(), Catch::Contains("--set:1:10"));
}

TEST_CASE("a start outside the bounds is moved, with a warning") {
  const Result result =
      solve(with_variable("{lower: 1, upper: 2, start: -3}") + "budget: 1", "nelder-mead");
  CHECK(result["x"] == 1);
  REQUIRE(result.warnings.size() == 1);
  CHECK_THAT(result.warnings[0], Catch::Contains("outside its bounds"));
}

TEST_CASE("recipes are found on the search path, and may not include themselves") {
  const TempFolder folder;
  folder.write("pipelines/mine.yaml", "summary: Two steps.\npipeline: [random-search, bfgs]");
  folder.write("pipelines/ping.yaml", "pipeline: {multistart: {pipeline: pong}}");
  folder.write("pipelines/pong.yaml", "pipeline: ping");
  const std::string text = tidy_problem + "plugin_path: " + folder.path().string();
  CHECK(solve(text, "mine").stages.at(0).stages.at(1).name == "bfgs");
  CHECK(solve(text, folder.path() / "pipelines/mine.yaml").stages.at(1).name == "bfgs");
  CHECK_THAT(refusal(text, "ping"), Catch::Contains("ping → multistart → pong → ping"));
  CHECK(Catalog({folder.path()})["mine"].summary == "Two steps.");
}

TEST_CASE("a plugin that cannot be used is refused, and a plain check loads nothing from outside") {
  const TempFolder folder;
  const auto manifest = [&](const std::string& name, const std::string& more) {
    folder.write(name + "/plugin.yaml",
                 "name: " + name + "\nkind: method\nsummary: A test.\nhandles: [bounds]\n" + more);
  };
  manifest("unbuilt", "interface: 1");
  manifest("newer", "interface: 2");
  manifest("slip", "interface: 1\noptions: {step: {type: number, default: -1, above: 0}}");
  manifest("junk", "interface: 1");
  folder.write("junk/junk.so", "not a library");
  manifest("renamed", "interface: 1");
  std::filesystem::copy(build_folder() / "lib/ravine/plugins/bfgs/bfgs.so",
                        folder.path() / "renamed/renamed.so");

  const std::string text = tidy_problem + "plugin_path: " + folder.path().string();
  CHECK_THAT(refusal(text, "unbuilt"), Catch::Contains("unbuilt.so is missing"));
  CHECK_THAT(refusal(text, "newer"), Catch::Contains("interface version 2"));
  CHECK_THAT(refusal(text, "slip"),
             Catch::Contains("plugin.yaml:6:41") && Catch::Contains("above 0"));
  CHECK(refusal(text, "junk").empty());
  CHECK_THROWS_WITH(solve(text, "junk"), Catch::Contains("cannot load `junk`"));
  CHECK_THROWS_WITH(solve(text, "renamed"), Catch::Contains("calls itself `bfgs`"));
  CHECK(solve(text, "bfgs").status == Status::converged);
}

}  // namespace ravine::test

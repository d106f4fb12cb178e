// The `nl` model, and `-AMPL`, on files that are written here. test_pyomo.py has those of Pyomo.
#include <cmath>
#include <iterator>
#include <sstream>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

std::string plant(const std::string& file = "plant.nl") {
  return read_file(source_folder() / "tests/plugins/models/nl" / file);
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  return text.replace(text.find(old), old.size(), with);
}

Solver solver_in(const TempFolder& folder, const std::string& bytes) {
  folder.write("m.nl", bytes);
  return Solver::from_text("problem: {model: {nl: {file: m.nl}}}", folder.path());
}

std::string fault_in(const std::string& bytes) {
  try {
    solver_in(TempFolder(), bytes).check();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

/// Of an expression in one variable, written with spaces for the ends of lines.
double value_at(double x, std::string expression) {
  std::replace(expression.begin(), expression.end(), ' ', '\n');
  const std::string file =
      "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n"
      "0 0 0 0 0\nO0 0\n" +
      expression + "\nx1\n0 " + std::to_string(x) + "\nb\n3\n";
  return solver_in(TempFolder(), file).evaluate_start().objective;
}

/// What follows the message.
Vector numbers_in_solution(const TempFolder& folder) {
  const std::string text = read_file(folder.path() / "m.sol");
  std::istringstream words(replaced(text.substr(text.find("\n\nOptions\n") + 10), "objno", ""));
  return {std::istream_iterator<double>(words), {}};
}

}  // namespace

TEST_CASE("text and binary files give the same answer") {
  const std::string file = GENERATE("plant.nl", "plant.bin.nl");
  const Result result = solver_in(TempFolder(), plant(file)).run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(15, 1e-5));
  CHECK_THAT(result["_svar[1]"], near(2, 1e-4));
  CHECK(result["_svar[3]"] == 3);
}

TEST_CASE("names come from the files beside the model, if they fit it") {
  const TempFolder folder;
  folder.write("m.col", "flow[2]\r\nflow[1]\r\npumps\r\n");
  folder.write("m.row", "pipe\npower\nprofit\n");
  const Result result = solver_in(folder, plant()).run();
  CHECK(result.variables[0].name == "flow[1]");
  CHECK_THAT(result["flow[1]"], near(3, 1e-4));
  CHECK(result.constraints[1].name == "pipe (upper)");

  folder.write("m.col", "a\nb\n");
  CHECK_THAT(solver_in(folder, plant()).check().warnings.at(0), Contains("m.col"));
}

TEST_CASE("operators have AMPL's meanings") {
  CHECK(value_at(-7, "o4 v0 n3") == -1);
  CHECK(value_at(-7, "o55 v0 n2") == -3);
  CHECK(value_at(2, "o6 v0 n3") == 0);
  CHECK(value_at(2, "o11 3 n5 v0 s3") == 2);
  CHECK(value_at(1.257, "o57 v0 l2") == 1.26);
  CHECK(value_at(-1.257, "o58 v0 n2") == -1.25);
  CHECK(value_at(1, "o48 v0 n-1") == std::atan2(1, -1));
  CHECK(value_at(3, "o78 n2 o77 v0") == 512);
  CHECK(value_at(-1, "o35 o21 o29 v0 n0 o22 o43 v0 n1 n5 n6") == 6);
  CHECK(value_at(2, "o35 o20 o34 o28 v0 n2 o24 v0 n2 n5 n6") == 5);
  // The slopes are -1, 2 and 5, which change at -2 and 1.
  const std::string bent = "o64 3 n-1 n-2 n2 n1 n5 v0";
  CHECK(value_at(3, bent) == 2 + 10);
  CHECK(value_at(-3, bent) == -4 + 1);
}

TEST_CASE("a sum may be nested deeper than any stack") {
  std::string sum;
  for (int k = 0; k < 100'000; ++k) sum += "o0 n1 ";
  CHECK(value_at(0.5, sum + "v0") == 100'000.5);
}

TEST_CASE("a file that is cut anywhere is called torn") {
  const std::string bytes = plant(GENERATE("plant.nl", "plant.bin.nl"));
  for (std::size_t size = 0; size < bytes.size(); size += size < 250 ? 7 : 1) {
    INFO(size);
    CHECK_THAT(fault_in(bytes.substr(0, size)), Contains("ends too soon"));
  }
}

TEST_CASE("a damaged file is refused at its line") {
  CHECK_THAT(fault_in("problem: {}\n"), Contains("no .nl file"));
  CHECK_THAT(fault_in(replaced(plant(), "v1", "v9")), Contains("m.nl:31:") && Contains("number 9"));
  CHECK_THAT(fault_in(replaced(plant(), "n-4", "v3")), Contains("before it is defined"));
  CHECK_THAT(fault_in(replaced(plant(), "n20", "n2,5")), Contains("expected a number"));
  CHECK_THAT(fault_in(replaced(plant(), " 0 1 0 0 0", " 0 9 0 0 0")), Contains("contradict"));
  CHECK_THAT(fault_in(replaced(plant(), " 3 2 1", " 2000000000 2 1")), Contains("ends too soon"));
}

TEST_CASE("what we cannot do is refused by name") {
  CHECK_THAT(fault_in(replaced(plant(), " 0 1\n", " 0 1 1 0 0 0\n")), Contains("complementarity"));
  CHECK_THAT(fault_in(replaced(plant(), "priority", "sosno")), Contains("SOS"));
  CHECK_THAT(fault_in(replaced(plant(), "C0\n", "F0 1 -1 steam\nC0\n")),
             Contains("imported function `steam`"));
  CHECK_THAT(fault_in(replaced(plant(), "1 1 0\t# plant", "1 1 0 1\t#")), Contains("logical"));
  CHECK_THAT(fault_in(replaced(plant(), "o54", "o74")), Contains("alldiff"));
}

TEST_CASE("-AMPL writes the duals, the point and the result code") {
  const TempFolder folder;
  folder.write("m.nl", replaced(plant(), " 0 1 0 0 0", " 0 0 0 0 0"));  // With no integer.
  folder.write("m.col", "flow[2]\nflow[1]\npumps\n");
  REQUIRE(run_ravine({"m", "-AMPL"}, folder.path()).code == 0);
  const Vector expected{3, 1, 1, 0, 2, 2, 3, 3, /* duals */ 4, 0.5, /* x */ 2, 3, 3.5, 0, 0};
  CHECK_THAT(numbers_in_solution(folder), Catch::Matchers::Approx(expected).margin(1e-5));

  REQUIRE(run_ravine({"m.nl", "-AMPL", "maxfev", "1"}, folder.path()).code == 0);
  CHECK(numbers_in_solution(folder).back() == 470);

  const Finished refused = run_ravine({"m.nl", "-AMPL", "maxtim=3"}, folder.path());
  CHECK(refused.code == 2);
  CHECK_THAT(refused.err, Contains("did you mean `maxtime`"));
  CHECK_FALSE(std::filesystem::exists(folder.path() / "m.sol"));
}

TEST_CASE("`ravine run` takes an .nl file, and can resume it") {
  const TempFolder folder;
  const std::string file = folder.write("a: b/m.nl", plant());
  run_ravine({"run", file, "--set", "budget=3", "--out", "kept"}, folder.path());
  const Finished resumed = run_ravine({"resume", "kept", "--set", "budget=9999"}, folder.path());
  CHECK(resumed.code == 0);
  CHECK_THAT(resumed.out, Contains("converged"));
}

}  // namespace ravine::test

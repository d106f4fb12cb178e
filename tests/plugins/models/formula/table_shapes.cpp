// Files as instruments, archives and spreadsheets write them: with more in them than one table.
#include <catch2/catch.hpp>

#include "plugin.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;
using ShapeKeys = std::vector<std::pair<const char*, Value>>;

BareModel reading(const std::string& text, const ShapeKeys& keys = {}) {
  Value fit = Value::map({{"data", "table.csv"}, {"formula", "y == a*t"}});
  for (const auto& [key, value] : keys) fit.set(key, value);
  return {formula_plugin(), Value::map({{"fit", fit}}), {"a"}, text};
}

/// The residuals are y + 100 t, which shows both columns.
void check_has_the_rows(const BareModel& model) {
  CHECK(model.at({-100}).residuals == Vector{102.5, 204, 407.5});
}

Vector first_column(const std::string& cells, ShapeKeys keys = {}) {
  keys.insert(keys.end(), {{"formula", "t == a"}, {"separator", "semicolon"}});
  return reading("t\n" + cells, keys).at({0}).residuals;
}

const std::string csv_rows = "1,2.5\n2,4\n4,7.5\n";
const std::string spaced_rows = "  1.0E0   2.5E0\n  2.0E0   4.0E0\n  4.0E0   7.5E0\n";

}  // namespace

TEST_CASE("what stands above and below a table is no part of it") {
  const std::string text = GENERATE(
      "Study 12 (lines 9 to 11)\nData:  1 Response (y = flow)\n  1 Predictor (t = time)\n"
      "Model:  y = b * t  +  e\n  Start 1   Start 2\n b =  500   250   2.3E+02\n\nData:   t   y\n" +
          spaced_rows,
      "Pixels: 3\n>>>>>Begin Data<<<<<\nt,y\n" + csv_rows + ">>>>>End Data<<<<<\n",
      "t y\n" + spaced_rows + "End of run 12, after 3 readings\n",
      "t,y\n" + csv_rows + "\nNotes\nGain,5\n\nsensor,offset\n1,0.1\n2,0.3\n",
      "t,y\n" + csv_rows + "\nu,v\n8,9\n", "t,y\nSecond,Volt\n" + csv_rows,
      "t,y,Start\nSequence,1/s,0.5\n" + csv_rows,
      "! Saved 2024\n! t y\n# Hz S RI R 50\n" + spaced_rows, "t,y\n" + csv_rows + "Total,14\n",
      "run,t,y\nA,1,2.5\nB,2,4\nC,4,7.5\nTotal,7,14\n",
      "run,t,y\nA,1,2.5\nB,2,4\nC,4,7.5\n,,\nMean,2.33,4.67\nStd dev,1.5,2.6\nMax,4,7.5\n",
      "run t y\nA 1 2.5\nB 2 4\nC 4 7.5\n\nMean 2.33 4.67\nStd dev 1.5 2.6\n",
      "run,t,y\nA,1,2.5\nB,2,4\nSubtotal,3,6.5\nC,4,7.5\n",
      "who,t,y\nAda,1,2.5\nBo,2,4\nMax,4,7.5\n", "kind,t,y\nmean,1,2.5\nmean,2,4\nmean,4,7.5\n",
      "s,n,t,y\nA,a,1,2.5\nA,b,2,4\nA,c,4,7.5\nA,Total flow,7,14\n", "t,y\n1,2.5\n2,4\n\n4,7.5\n");
  CAPTURE(text);
  check_has_the_rows(reading(text));
}

TEST_CASE("rows of totals and later tables are not left out without a word") {
  CHECK_THAT(reading("n,t,y\nA,1,2\nB,2,4\nTotal,3,6\n").warnings,
             Contains("1 row of totals, means or the like, on line 4"));
  CHECK_THAT(reading("t,y\n1,2\n2,4\n\nu,v\n8,9\n").warnings, Contains("ends above line 5"));
}

TEST_CASE("listed columns need no header, and may follow a preamble") {
  const ShapeKeys keys{{"columns", list_of({"t", "y"})}};
  CHECK(reading("0,107\n1,115\n", keys).at({-1}).residuals == Vector{107, 116});
  check_has_the_rows(reading("2024-01-02\n" + csv_rows, keys));
  check_has_the_rows(reading("Points,3\nGain 2 of 8\n" + csv_rows + "END\n", keys));
}

TEST_CASE("`lines` chooses the rows, with the header among them or above them") {
  const std::string text = "t,y\n9,9\n\nt,y\n" + csv_rows + "8,8\n";
  check_has_the_rows(reading(text, {{"lines", Vector{4, 7}}}));
  check_has_the_rows(reading(text, {{"lines", Vector{5, 7}}}));
  check_has_the_rows(reading("y,t\n9,9\nt,y\n0,0\n" + csv_rows, {{"lines", Vector{5, 99}}}));
  CHECK(reading("n,t,y\nA,1,2\nB,2,4\nTotal,3,6\n", {{"lines", Vector{1, 4}}})
            .shape()
            .residual_count == 3);
  CHECK_FALSE(reading(text, {{"lines", Vector{7, 4}}}));
  CHECK_FALSE(reading(text, {{"lines", Vector{70, 80}}}));
}

TEST_CASE("`where` chooses the rows by their numbers") {
  check_has_the_rows(reading("t,y\n0,1\n" + csv_rows + "9,1\n", {{"where", "1 <= t <= 4"}}));
  check_has_the_rows(reading("t,y,ok\n1,2.5,1\n2,4,1\n3,NA,0\n4,7.5,1\n", {{"where", "ok == 1"}}));
  CHECK_THAT(reading("t,y\n1,2\n", {{"where", "t > 5"}}).complaints.at(0).message,
             Contains("no row"));
  CHECK_THAT(reading("t,y\n1,2\n", {{"where", "t > a"}}).complaints.at(0).message,
             Contains("no variable"));
}

TEST_CASE("times, dates and percentages are numbers") {
  CHECK(first_column("00:00\n9:30\n12:00:01.5\n1:05 PM\n12:10 am\n05:30.5\n") ==
        Vector{0, 34200, 43201.5, 47100, 600, 330.5});
  CHECK(first_column("50%\n12,5 %\n0\n") == Vector{0.5, 0.125, 0});
  const std::string dates = GENERATE(
      "2024-03-01\n2024-02-28 12:00\n", "2024-03-01T02:00:00+02:00\n2024-02-28T12:00:00Z\n",
      "01.03.2024\n28.02.2024 12:00:00\n", "1/3/24\n28/2/24 12:00\n",
      "03/01/2024\n02/28/2024 12:00 PM\n", "1 Mar 2024\nFebruary 28, 2024 12:00\n");
  CAPTURE(dates);
  CHECK(first_column(dates) == Vector{1.5 * 86400, 0});
  CHECK(first_column("01/02/2024\n01/03/2024\n", {{"dates", "day-first"}}) ==
        Vector{0, 29 * 86400});
  CHECK(first_column("01/02/2024\n01/03/2024\n", {{"dates", "month-first"}}) == Vector{0, 86400});
  CHECK_THAT(reading("t,y\n23:59,1\n00:01,2\n").warnings, Contains("falls back on line 3"));
}

TEST_CASE("what is truly in doubt is refused, with the key that settles it") {
  std::string long_preamble;
  for (int line = 0; line < 1200; ++line) long_preamble += "setting,5\n";
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>(
      {{"t,y\n1,2\n2,3\n\nRun 2\nt,y\n1,4\n", "`lines: [2, 3]`"},
       {"t,y\n1,2\n2,3\n3,5\n4,8\n10,18\n", "leave it out with `lines: [2, 5]`"},
       {"t,y\n1,2\nlamp changed\n2,3\n", "`lines`"},
       {"t,y\n01/02/2024,1\n01/03/2024,2\n", "`dates: day-first`"},
       {"t,y\n13/02/2024,1\n02/14/2024,2\n", "has no day first"},
       {"t,y\n2024-02-28,1\n2024-02-30,2\n", "`2024-02-30`"},
       {"t,y\n10:30,1\n11,2\n", "a plain number among clock times"},
       {long_preamble + "t,y\n" + csv_rows,
        "limit of the first 1,000 lines and the first MiB: add `lines: [1201, 1204]`"}}));
  const BareModel model = reading(text);
  REQUIRE(model.complaints.size() == 1);
  CHECK_THAT(model.complaints[0].message, Contains(message));
}

}  // namespace ravine::test

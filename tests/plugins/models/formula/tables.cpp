// Data tables as people save them. Decoding is the host's work, and is tested with it.
#include <catch2/catch.hpp>

#include "plugin.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;
using Keys = std::vector<std::pair<const char*, Value>>;

/// The residuals of y == a*t, at a = -1000, show both columns.
BareModel fit_to(const std::string& table, const Keys& keys = {}) {
  Value fit = Value::map({{"data", "table.csv"}, {"formula", "y == a*t"}});
  for (const auto& [key, value] : keys) fit.set(key, value);
  return {formula_plugin(), Value::map({{"fit", fit}}), {"a"}, table};
}

Vector column_y(const BareModel& model) { return model.at({0}).residuals; }

void check_is_the_clean_table(const BareModel& model) {
  CHECK(column_y(model) == Vector{2.5, -4, 1250});
  CHECK(model.at({-1000}).residuals == Vector{1002.5, 1996, 4750});
}

}  // namespace

TEST_CASE("every ordinary form of a table gives the clean table's numbers") {
  const std::string table = GENERATE(
      "t,y\n1,2.5\n2,-4\n3.5,1250\n", "y, t\n2.5, 1\n-4, 2\n1.25e3, 3.5",
      "t;y\n1;2,5\n2;-4\n3,5;1250\n", "t\ty\n1\t2,5\n2\t−4\n3,5\t1\u00A0250,0\n",
      "  t     y\n  1   2.5\n  2    -4\n3.5  1.25D+03\n",
      "t\t\ty\n1\t2.5\n2\t\t-4\n3.5\t\t\t+1250\n", "t y\n1 2,5\n2 -4\n3,5 1250\n",
      "\"t\",\"y\"\n\"1\",\"2,5\"\n\"2\",\"-4\"\n\"3,5\",\"1250\"\n",
      "t,y\n1,2.5\n2,-4\n3.5,\"1,250.00\"\n", "t;y\n1;2,5\n2;-4\n3,5;1.250,00\n",
      "t;y\n1;2.5\n2;-4\n3.5;1'250\n", "sep=;\nt;y;\n1;2,5;\n;;\n\n2;-4;;\n3,5;1250\n\n\n",
      "Run 7: y against t\nOperator: A, B\n\nt,y\n1,2.5\n2,-4\n3.5,1250\n",
      "t vs y\nt y\n1 2.5\n2 -4\n3.5 1250\n", "\"Unclosed title\nt,y\n1,2.5\n2,-4\n3.5,1250\n",
      "# y of t\n# t y\n1 2.5\n# a pause\n2 -4\n3.5 1250\n% the end\n",
      "#,t,y\n1,1,2.5\n2,2,-4\n3,3.5,1250\n", ",t,y\n0,1,2.5\n1,2,-4\n2,3.5,1250\n",
      "date,T (s),note,Y [mm]\n2024-01-02,1,\"a, \"\"b\"\"\nc\",2.5\n2024-01-03,2,,-4\n,3.5,5\" "
      "pipe,1250\n",
      "t (s)  y (m)\n1 2.5\n2 -4\n3.5 1250\n", "t/s;y, мм\n1;2,5\n2;-4\n3,5;1250\n",
      "t,T,y,y^2\n1,0,2.5,0\n2,0,-4,0\n3.5,0,1250,0\n", "t,y\n(s),(m)\n1,2.5\n2,-4\n3.5,1250\n",
      "| t | y |\n|---|---|\n| 1 | 2.5 |\n| 2 | -4 |\n| 3.5 | 1250 |\n",
      "taken on    t    y\n1 May 9:00  1    2.5\n2 May 9:00  2    -4\n3 May 9:00  3.5  1250\n");
  CAPTURE(table);
  const BareModel model = fit_to(table);
  check_is_the_clean_table(model);
  CHECK(model.warnings.empty());
}

TEST_CASE("`columns` maps headings, or names the columns of a table that has none") {
  check_is_the_clean_table(
      fit_to("Время, с;Ход поршня\n1;2,5\n2;-4\n3,5;1250\n",
             {{"columns", Value::map({{"t", "время"}, {"y", "Ход поршня"}})}}));
  const std::string table =
      GENERATE("1,x,2.5\n2,x,-4\n3.5,x,1250\n", "A title\n1 x 2,5\n2 x -4\n3,5 x 1250\n",
               "a;b;c\n1;x;2,5\n2;x;-4\n3,5;x;1250\n");
  CAPTURE(table);
  check_is_the_clean_table(fit_to(table, {{"columns", list_of({"t", "_", "y"})}}));
  check_is_the_clean_table(fit_to(table, {{"columns", Value::map({{"t", 1}, {"y", 3}})}}));
}

TEST_CASE("a reading that merely fits is not taken for the right one") {
  const Keys only_y{{"formula", "y == a"}};
  CHECK(column_y(fit_to("Y,z\n1,5\n2,5\n", only_y)) == Vector{1, 2});
  CHECK(column_y(fit_to("Y\n1,5\n2,5\n", only_y)) == Vector{1.5, 2.5});
  CHECK(column_y(fit_to("y, m;z, s\n1,5;2,5\n", only_y)) == Vector{1.5});
  CHECK_FALSE(fit_to("y, mm\n1,5\n", only_y));
  CHECK(column_y(fit_to("y, z\n1, 5\n", only_y)) == Vector{1});
  CHECK(column_y(fit_to("y, mm\n1,5\n", {only_y[0], {"separator", "semicolon"}})) == Vector{1.5});
  CHECK(column_y(fit_to("# y against t\n# t z y\n1 2 3\n")) == Vector{3});
}

TEST_CASE("rows that are skipped are counted") {
  const BareModel model =
      fit_to("t,y,z\n0,NA,1\n1,2.5,\n,7,1\n2,-4,NA\n#3,9,1\n3\n#N/A,1\n3.5,1250\n");
  check_is_the_clean_table(model);
  CHECK_THAT(model.warnings, Contains("4 rows with an empty or NA cell, the first on line 2"));
  CHECK_THAT(model.warnings, Contains("1 row marked as a comment, on line 6"));
}

TEST_CASE("`1,234` is read only as the other cells or `decimal` say") {
  CHECK(column_y(fit_to("t;y\n1;1,234\n2;0,5\n")) == Vector{1.234, 0.5});
  CHECK(column_y(fit_to("t;y\n1,5;1,234\n")) == Vector{1.234});
  CHECK(column_y(fit_to("t;y\n1;1,234\n2;2,000.5\n")) == Vector{1234, 2000.5});
  CHECK(column_y(fit_to("t;y\n1;1.234\n2;2.000,5\n")) == Vector{1234, 2000.5});
  CHECK(column_y(fit_to("t;y\n1;1.234\n")) == Vector{1.234});
  CHECK(column_y(fit_to("t;y\n1;1,234\n", {{"decimal", "point"}})) == Vector{1234});
  CHECK(column_y(fit_to("t;y\n1;1,234\n", {{"decimal", "comma"}})) == Vector{1.234});
}

TEST_CASE("a table that could be misread is refused, with the line") {
  const auto [text, line, message] = GENERATE(table<std::string, std::size_t, std::string>(
      {{"t;y\n1;2\n2;1,234\n", 3, "`decimal: comma`"},
       {"t;y\n1;2.5\n2;1,234\n", 3, "`1,234` may be"},
       {"t;y\n0,5;2\n2;1.234\n", 3, "`1.234` may be"},
       {"t,y\n1,2\n2,high\n", 3, "`high` in column `y`"},
       {"t,y\n1,<0.1\n2,3\n", 2, "`<0.1`"},
       {"t,y\n1,2\n2,inf\n", 3, "not a finite number"},
       {"t,y\n1,2\n2,1e999\n", 3, "not a finite number"},
       {"t,y\n1,2\n2,5%\n", 3, "`5%`"},
       {"t;y\n1;2\n2;1,23,4\n", 3, "`1,23,4`"},
       {"t,y,n\n1,2,\"a\nb\"\n#DIV/0!,5,c\n", 4, "`#DIV/0!`"},
       {"t,y\n1,2\n2,3,5\n", 3, "3 cells, but the table has 2"},
       {"t,y,\n1,2,\n2,3,5\n", 3, "3 cells, but the table has 2"},
       {"t,y\n1,2\nt,\n3,4\n", 3, "`t` in column `t`"},
       {"t,-y\n1,2\n", 0, "unknown name `y`"},
       {"t z y\n1 0 2\n2 3\n", 3, "write NA"},
       {"1,2\n2,3\n", 0, "`columns: [x, y]`"},
       {"", 0, "no header"},
       {"t,y\n", 0, "no row"},
       {"t,y,y\n1,2,3\n", 0, "column 2 or 3"},
       {"time,y\n1,2\n", 0, "the table has `time` and `y`"},
       {"t,y,a\n1,2,3\n", 0, "both a variable and a column"}}));
  CAPTURE(text);
  const BareModel model = fit_to(text);
  REQUIRE(model.complaints.size() == 1);
  CHECK(model.complaints[0].line == line);
  CHECK_THAT(model.complaints[0].message, Contains(message));
}

TEST_CASE("a second header does not drop the rows above it") {
  const BareModel model = fit_to("t,y\n1,2\nt,y\n3,4\n5,6\n7,8\n");
  REQUIRE_FALSE(model);
  CHECK(model.complaints[0].line == 3);
}

TEST_CASE("a sigma of 0 is refused with its row") {
  const BareModel model = fit_to("t,y,s\n1,2,1\n2,3,0\n", {{"sigma", "s"}});
  REQUIRE(model.complaints.size() == 1);
  CHECK(model.complaints[0].line == 3);
}

}  // namespace ravine::test

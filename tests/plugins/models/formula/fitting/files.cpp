// Tables that need the host or the disk: workbooks, and text with zero bytes in it.
#include "support/files.hpp"

#include "support/solve.hpp"
#include "support/workbooks.hpp"

namespace ravine::test {
namespace {

/// Of `y == a*t`.
double slope_in(const std::string& bytes, const std::string& keys = "") {
  const TempFolder folder;
  folder.write("table", bytes);
  const std::string yaml =
      "problem: {variables: {a: {}}, fit: {data: table, formula: y == a*t" + keys + "}}";
  return Solver::from_text(yaml, folder.path()).run().x.at(0);
}

}  // namespace

TEST_CASE("zero bytes may pad a title, but never join two numbers") {
  using namespace std::string_literals;
  CHECK(slope_in("Scan 4\0\0\0\0\0\nt,y\0\0\n1,2\n2,4\n\0\0\0"s) == Approx(2));
  CHECK_THROWS_WITH(slope_in("t,y\n1,2\0\0"s + "5\n2,4\n"), Catch::Contains("not a finite number"));
  CHECK_THROWS_WITH(slope_in("\x7F\x01\x02\0\0\0\n"s), Catch::Contains("not a text file"));
}

#ifdef RAVINE_WORKBOOKS

namespace {

const std::string sheet_header =
    "<row r='2'><c r='B2' t='s'><v>0</v></c><c r='D2' t='s'><v>1</v></c></row>";

std::string sheet_row(const std::string& t, const std::string& y, int style = 0) {
  return "<row><c r='B' s='" + std::to_string(style) + "'><v>" + t + "</v></c><c r='D'><v>" + y +
         "</v></c></row>";
}

}  // namespace

TEST_CASE("a workbook's table is on the named sheet, or on the first with the columns") {
  const std::string book = zip_of(
      workbook_parts({{"Notes", "<row><c t='inlineStr'><is><t>See \"Runs\"</t></is></c></row>"},
                      {"Runs", sheet_header + sheet_row("1.125", "2.25") + sheet_row("2", "4.0E0")},
                      {"More", sheet_header + sheet_row("1", "3")}}));
  CHECK(slope_in(book) == Approx(2));
  CHECK(slope_in(book, ", decimal: comma") == Approx(2));
  CHECK(slope_in(book, ", sheet: More") == Approx(3));
  CHECK_THROWS_WITH(slope_in(book, ", sheet: Rums"), Catch::Contains("`Notes`, `Runs` and `More`"));
}

TEST_CASE("a workbook's dates and times are seconds") {
  const auto [style, format, slope] =
      GENERATE(table<int, std::string, double>({{1, "0", 1 / 21600.0},
                                                {3, "dd/mm/yy hh:mm", 1 / 21600.0},
                                                {2, "0", 0.2 / 21600},
                                                {3, "[h]:mm", 0.2 / 21600},
                                                {3, "0.0 \"days\"", 0.8}}));
  CAPTURE(style, format);
  const std::string first = slope == 1 / 21600.0 ? sheet_row("1", "0", style) : "";
  const std::string rows = sheet_header + first + sheet_row("1.25", "1", style);
  CHECK(slope_in(zip_of(workbook_parts({{"S", rows}}, format))) == Approx(slope));
}

TEST_CASE("a workbook that is damaged, too large or holds an error is refused") {
  const NamedTexts parts = workbook_parts({{"S", sheet_header + sheet_row("1", "2")}});
  CHECK_THROWS_WITH(slope_in(zip_of(parts, 2'000'000'000)),
                    Catch::Contains("unpacked, it is larger than the limit of 1024 MB"));
  CHECK_THROWS_WITH(slope_in(zip_of(parts, 10)), Catch::Contains("damaged"));
  CHECK_THROWS_WITH(slope_in(zip_of(parts).substr(0, 300)), Catch::Contains("damaged"));
  CHECK_THROWS_WITH(slope_in(zip_of({{"content.xml", "<a/>"}})),
                    Catch::Contains("no Excel workbook"));
  const std::string error = "<row><c r='B'><v>2</v></c><c r='D' t='e'><v>#DIV/0!</v></c></row>";
  CHECK_THROWS_WITH(slope_in(zip_of(workbook_parts({{"S", sheet_header + error}}))),
                    Catch::Contains(":3:") && Catch::Contains("in the sheet `S`, `#DIV/0!`"));
}

#endif

}  // namespace ravine::test

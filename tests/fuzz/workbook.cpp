// The input is a byte and then a whole archive, a part of one, or a sheet's rows, with a number
// format on the first line. The workbook is refused with a reason, or its text is within the limit.
#include "table/workbook.hpp"

#include <cstdlib>
#include <stdexcept>

#include "support/workbooks.hpp"
#include "table/table.hpp"

namespace {

std::string archive_from(unsigned char choice, const std::string& input) {
  using namespace ravine::test;
  const std::size_t line_end = input.find('\n');
  NamedTexts parts = workbook_parts({{"S", "<row><c t='s'><v>0</v></c></row><row><c s='3'><v>" +
                                               input.substr(line_end + 1) + "</v></c></row>"}},
                                    line_end == input.npos ? "0" : input.substr(0, line_end));
  if (choice < parts.size()) parts[choice].second = input;
  std::string archive = zip_of(parts);
  // Overwrites a whole archive near its end, where its directory is.
  if (choice >= 128)
    archive.replace(archive.size() - 3 * std::size_t{choice - 127U}, input.size(), input);
  return choice == 127 ? input : archive;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ravine::formula;
  if (size == 0) return 0;
  constexpr std::size_t limit = 1U << 16U;
  try {
    Workbook workbook(archive_from(static_cast<unsigned char>(data[0]), {data + 1, size - 1}),
                      limit);
    const std::string text = workbook.text_of(0);
    if (text.size() > limit) std::abort();
    const Layout layout = find_layout(text, {{{"t"}}, 0, Separator::tab});
    if (layout.places[0].size() == 1) read_table(layout, {});
  } catch (const std::runtime_error& error) {
    if (*error.what() == 0) std::abort();
  }
  return 0;
}

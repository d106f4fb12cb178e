#include "problem/table_file.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <ravine/text.hpp>
#include <stdexcept>

#include "language/unicode.hpp"
#include "table/workbook.hpp"

namespace ravine::formula {
namespace {

/// The same as the host's for a text file.
constexpr std::size_t most_workbook_bytes = std::size_t{1} << 30U;
constexpr std::string_view zip_signature = "PK\x03\x04";

std::string first_bytes(const std::filesystem::path& file, std::size_t count) {
  std::string bytes(count, '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(bytes.data(), std::ssize(bytes));
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  return bytes;
}

/// A pipe is never taken for one, since looking would use up its first bytes.
bool is_archive(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::is_regular_file(file, error) &&
         first_bytes(file, zip_signature.size()) == zip_signature;
}

std::size_t sheet_named(Node name, const std::vector<std::string>& sheets) {
  const auto is_it = [&](const std::string& sheet) {
    return lower_case(trim(sheet)) == lower_case(trim(name.text()));
  };
  const auto found = std::find_if(sheets.begin(), sheets.end(), is_it);
  if (found != sheets.end()) return static_cast<std::size_t>(found - sheets.begin());
  name.reject("no sheet " + quote(name.text()) + "; the workbook has " + listed(sheets, "and"));
}

}  // namespace

TableFile::TableFile(const Setup& setup, Node path, Node encoding, Node sheet,
                     const Request& request) {
  const auto file = std::filesystem::path(setup.folder()) / (path.is_scalar() ? path.text() : "");
  if (!is_archive(file)) {
    text_ = setup.read_text(path, encoding ? std::string(encoding.text()).c_str() : nullptr);
    if (text_ && sheet) sheet.reject("`sheet` is for a workbook, and this file is text");
    if (text_) layout_ = find_layout(*text_, request);
    return;
  }
  try {
    open_workbook(file, sheet, request);
    setup.depend(std::string(path.text()));
  } catch (const BadInput&) {
    throw;
  } catch (const std::runtime_error& error) {
    path.reject("cannot read " + std::string(path.text()) + ": " + error.what());
  }
}

/// If no sheet has all the columns, the one with the most makes the best message.
void TableFile::open_workbook(const std::string& file, Node sheet, Request request) {
  const std::size_t size = std::filesystem::file_size(file);
  if (size > most_workbook_bytes) {
    throw std::runtime_error("it is larger than the limit of " +
                             std::to_string(most_workbook_bytes >> 20U) + " MB");
  }
  Workbook workbook(first_bytes(file, size), most_workbook_bytes);
  request.separator = Separator::tab;
  const std::size_t first = sheet ? sheet_named(sheet, workbook.sheets()) : 0;
  const std::size_t end = sheet ? first + 1 : workbook.sheets().size();
  std::pair<std::size_t, bool> most;
  for (std::size_t k = first; k < end; ++k) {
    std::string text = workbook.text_of(k);
    const Layout layout = find_layout(text, request);
    const std::pair merit(layout.columns_found(), !layout.body.empty());
    if (k > first && merit <= most) continue;
    most = merit;
    sheet_text_ = std::move(text);
    sheet_ = workbook.sheets()[k];
    if (most == std::pair(request.columns.size(), true)) break;
  }
  text_ = sheet_text_;
  layout_ = find_layout(sheet_text_, request);
}

}  // namespace ravine::formula

#include "report/page.hpp"

#include <array>
#include <charconv>

#include "folder/run_folder.hpp"

namespace ravine::host {

std::string filled(std::string_view text, std::string_view mark, std::string_view filling) {
  return std::string(text).replace(text.find(mark), mark.size(), filling);
}

void write_page(const std::filesystem::path& file, std::string_view json) {
  // With no `<` in it, nothing that a run file says can end the element that holds the data.
  std::string inert;
  for (const char c : json) inert += c == '<' ? "\\u003c" : std::string_view(&c, 1);
  replace_file(file, filled(page_template, "@data@", inert));
}

Value brief(std::span<const double> numbers) {
  constexpr int digits = 10;
  Value list = Value::list();
  for (double number : numbers) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr;
    std::from_chars(text.data(), end, number);
    list.add(number);
  }
  return list;
}

}  // namespace ravine::host

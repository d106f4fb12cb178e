#include "outputs.hpp"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <array>
#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>
#include <ravine/text.hpp>

#include "columns.hpp"
#include "launch.hpp"
#include "numbers.hpp"

namespace ravine::command {
namespace {

using Reader = decltype(Output::read);

/// The text in which an output's numbers begin, and all that follows the match.
struct Match {
  std::string_view numbers;
  std::string_view rest;
};
using Finder = std::function<Match(std::string_view text)>;

/// Which match counts, from 1.
using Occurrence = std::size_t;
constexpr Occurrence last_occurrence = SIZE_MAX;

Occurrence read_occurrence(Node node) {
  if (!node || node.text() == "last") return last_occurrence;
  if (node.text() == "first") return 1;
  if (!node.is_number() || node.number() < 1)
    node.reject("`occurrence` must be `first` or `last`, or a number from 1");
  return node.count();
}

void require_occurrence(std::size_t found, Occurrence wanted, const std::string& what) {
  if (wanted == last_occurrence || found == wanted) return;
  throw std::runtime_error('`' + what + "` is there only " +
                           (found == 1 ? "once" : std::to_string(found) + " times") + ", not " +
                           std::to_string(wanted) + " times");
}

Finder after_marker(Node node, Occurrence wanted) {
  if (node.text().empty()) node.reject("`after` must not be empty");
  return [marker = std::string(node.text()), wanted](std::string_view text) {
    std::size_t at = wanted == last_occurrence ? text.rfind(marker) : text.find(marker);
    if (at == std::string_view::npos)
      throw std::runtime_error("the text `" + marker + "` is not there");
    std::size_t found = 1;
    while (found < wanted && (text.find(marker, at + marker.size()) != std::string_view::npos)) {
      at = text.find(marker, at + marker.size());
      ++found;
    }
    require_occurrence(found, wanted, marker);
    return Match{text.substr(at + marker.size()), text.substr(at + marker.size())};
  };
}

std::shared_ptr<pcre2_code> compile(Node node) {
  int error = 0;
  PCRE2_SIZE offset = 0;
  const std::string_view pattern = node.text();
  const std::unique_ptr<pcre2_compile_context, void (*)(pcre2_compile_context*)> context(
      pcre2_compile_context_create(nullptr), pcre2_compile_context_free);
  pcre2_set_newline(context.get(), PCRE2_NEWLINE_ANYCRLF);
  pcre2_code* code = pcre2_compile(reinterpret_cast<PCRE2_SPTR>(pattern.data()), pattern.size(),
                                   PCRE2_MULTILINE, &error, &offset, context.get());
  if (code != nullptr) return {code, pcre2_code_free};
  std::array<PCRE2_UCHAR, 200> message{};
  pcre2_get_error_message(error, message.data(), message.size());
  node.reject(
      "not a regular expression: " + std::string(reinterpret_cast<const char*>(message.data())),
      offset);
}

/// The numbers are in the first group, or in the whole match if the pattern has no group.
Finder by_pattern(Node node, Occurrence wanted) {
  return [code = compile(node), pattern = std::string(node.text()), wanted](std::string_view text) {
    const std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> match(
        pcre2_match_data_create_from_pattern(code.get(), nullptr), pcre2_match_data_free);
    const PCRE2_SIZE* spans = pcre2_get_ovector_pointer(match.get());
    const std::size_t group = pcre2_get_ovector_count(match.get()) > 1 ? 2 : 0;
    Match last;
    std::size_t found = 0;
    for (std::size_t from = 0; from < text.size() && found < wanted;
         from = std::max(spans[1], from + 1)) {
      const int matched = pcre2_match(code.get(), reinterpret_cast<PCRE2_SPTR>(text.data()),
                                      text.size(), from, PCRE2_NOTEMPTY, match.get(), nullptr);
      if (matched == PCRE2_ERROR_NOMATCH) break;
      if (matched < 0)
        throw std::runtime_error("the pattern `" + pattern + "` takes too long to match");
      if (spans[group] == PCRE2_UNSET) continue;
      last = {text.substr(spans[group], spans[group + 1] - spans[group]), text.substr(spans[1])};
      ++found;
    }
    if (found == 0) throw std::runtime_error("nothing matches `" + pattern + '`');
    require_occurrence(found, wanted, pattern);
    return last;
  };
}

/// Python and many C libraries write `NaN` and `Infinity` into JSON, which has no such numbers.
std::string with_nulls_for_non_numbers(std::string_view text) {
  std::string json;
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    std::size_t length = is_quoted && rest[0] == '\\' ? 2 : 1;
    is_quoted = is_quoted != (rest[0] == '"');
    const std::size_t sign = rest[0] == '-' ? 1 : 0;
    for (const std::string_view word : {"Infinity", "NaN", "Inf", "nan", "inf"}) {
      if (!is_quoted && length == 1 && rest.substr(sign).starts_with(word))
        length = sign + word.size();
    }
    json += length > 2 ? "null" : rest.substr(0, length);
    at += length;
  }
  return json;
}

/// "results.modes.0.frequency", or a JSON pointer.
Reader in_json(Node node) {
  using Json = nlohmann::json;
  std::string path(node.text());
  if (!path.starts_with('/')) {
    std::replace(path.begin(), path.end(), '.', '/');
    path.insert(0, 1, '/');
  }
  Json::json_pointer pointer;
  try {
    pointer = Json::json_pointer(path);
  } catch (const Json::exception&) {
    node.reject("not a path in JSON; write it as in results.modes.0.frequency");
  }
  return [pointer, shown = std::string(node.text())](std::string_view text,
                                                     std::span<double> numbers) {
    const Json document = Json::parse(with_nulls_for_non_numbers(text), nullptr, false);
    if (document.is_discarded()) throw std::runtime_error("it is not valid JSON");
    if (!document.contains(pointer)) throw std::runtime_error("it has no `" + shown + '`');
    const Json& found = document[pointer];
    const bool is_list = found.is_array() && found.size() == numbers.size();
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const Json& item = is_list ? found[i] : found;
      if (!item.is_number() || (!is_list && numbers.size() > 1)) {
        throw std::runtime_error('`' + shown + "` is not " +
                                 (numbers.size() > 1
                                      ? "a list of " + std::to_string(numbers.size()) + " numbers"
                                      : "a number"));
      }
      numbers[i] = item.get<double>();
    }
  };
}

std::size_t read_place(Node node) {
  if (node.count() == 0) node.reject("columns count from 1");
  return node.count() - 1;
}

Reader in_table(Node spec, const Finder& find) {
  std::vector<std::size_t> places{read_place(spec["column"])};
  if (spec["versus"]) places.push_back(read_place(spec["versus"]));
  const Reduction reduce = spec["reduce"] ? reduction_named(spec["reduce"].text()) : nullptr;
  if (spec["reduce"] && reduce == nullptr)
    spec["reduce"].reject("`reduce` must be `max`, `min`, `max-abs`, `sum`, `mean` or `rms`");
  return [=](std::string_view text, std::span<double> numbers) {
    if (find) {
      // The rest of the marker's own line is a heading, whatever numbers it has.
      text = find(text).rest;
      if (text.data()[-1] != '\n') text.remove_prefix(std::min(text.find('\n'), text.size()));
    }
    std::vector<Vector> columns = read_columns(text, places);
    if (columns.size() == 2)
      return write_curve(std::move(columns[1]), std::move(columns[0]), numbers);
    if (reduce != nullptr) columns[0] = {reduce(columns[0])};
    if (columns[0].size() < numbers.size())
      throw std::runtime_error("the table has only " + std::to_string(columns[0].size()) + " rows");
    std::copy_n(columns[0].begin(), numbers.size(), numbers.begin());
  };
}

void check_table_keys(Node spec) {
  for (const char* key : {"reduce", "versus"}) {
    if (spec[key] && !spec["column"])
      spec[key].reject('`' + std::string(key) + "` needs a `column`");
  }
  if (!spec["column"]) return;
  if (spec["json"]) spec["column"].reject("`column` is for a printed table, not for `json`");
  if (spec["reduce"] ? spec["versus"] || spec["size"] : !spec["versus"] && !spec["size"]) {
    spec["column"].reject(
        "a `column` needs either `reduce` for one number, `versus` for a curve, or `size` for its "
        "first rows");
  }
  if (spec["occurrence"] && !spec["after"] && !spec["regex"])
    spec["occurrence"].reject("`occurrence` needs `after` or `regex`");
}

void check_keys(Node name, Node spec) {
  const std::vector<std::string> known{"after", "regex",  "json",   "file",  "occurrence",
                                       "size",  "column", "reduce", "versus"};
  for (std::size_t i = 0; spec.is_map() && i < spec.size(); ++i) {
    const std::string key(spec.key(i).text());
    if (std::find(known.begin(), known.end(), key) == known.end())
      spec.key(i).reject("unknown key `" + key + "` of an output" + did_you_mean(key, known));
  }
  const int ways = (spec["after"] ? 1 : 0) + (spec["regex"] ? 1 : 0) + (spec["json"] ? 1 : 0);
  if (ways > 1 || (ways == 0 && !spec["column"])) {
    name.reject(
        "an output needs one of `after`, `regex` and `json`, as in {after: \"MASS =\"}, or a "
        "`column`");
  }
  check_table_keys(spec);
  if (name.text().empty() || name.text().find_first_of(" []().,-+*/^") != std::string_view::npos) {
    name.reject("formulas could not use this name; use letters, digits and `_`");
  }
}

}  // namespace

std::string name_within_folder(Node node) {
  const std::filesystem::path path = std::filesystem::path(node.text()).lexically_normal();
  if (path.is_absolute() || !path.has_filename() || path == "." || *path.begin() == "..") {
    node.reject(
        "this must name a file within the call's folder, so that calls cannot disturb one another");
  }
  return path;
}

std::vector<std::string> Output::number_names() const {
  if (size == 0) return {name};
  std::vector<std::string> names;
  for (std::size_t k = 0; k < count(); ++k)
    names.push_back(name + (k < size ? "[" : "_grid[") + std::to_string(k % size + 1) + ']');
  return names;
}

Output read_output(Node name, Node spec) {
  check_keys(name, spec);
  constexpr std::size_t largest = 1'000'000;
  constexpr std::size_t points_of_a_curve = 1000;
  Output output{std::string(name.text()),
                spec["file"] ? name_within_folder(spec["file"]) : output_file};
  output.is_curve = static_cast<bool>(spec["versus"]);
  output.size = spec["size"].count_or(output.is_curve ? points_of_a_curve : 0);
  if (const std::size_t least = output.is_curve ? 2 : 1;
      spec["size"] && (output.size < least || output.size > largest)) {
    spec["size"].reject("`size` must be from " + std::to_string(least) + " to " +
                        std::to_string(largest));
  }

  const Occurrence occurrence = read_occurrence(spec["occurrence"]);
  const Finder find = spec["after"]   ? after_marker(spec["after"], occurrence)
                      : spec["regex"] ? by_pattern(spec["regex"], occurrence)
                                      : Finder();
  if (spec["column"]) {
    output.read = in_table(spec, find);
  } else if (find) {
    output.read = [find](std::string_view text, std::span<double> numbers) {
      read_numbers(find(text).numbers, numbers);
    };
  } else {
    output.read = in_json(spec["json"]);
  }
  return output;
}

}  // namespace ravine::command

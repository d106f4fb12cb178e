#include "outputs.hpp"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <array>
#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>
#include <ravine/text.hpp>

#include "launch.hpp"
#include "numbers.hpp"

namespace ravine::command {
namespace {

using Reader = decltype(Output::read);

Reader after_marker(Node node, bool takes_first) {
  if (node.text().empty()) node.reject("`after` must not be empty");
  return [marker = std::string(node.text()), takes_first](std::string_view text,
                                                          std::span<double> numbers) {
    const std::size_t at = takes_first ? text.find(marker) : text.rfind(marker);
    if (at == std::string_view::npos)
      throw std::runtime_error("the text `" + marker + "` is not there");
    read_numbers(text.substr(at + marker.size()), numbers);
  };
}

std::shared_ptr<pcre2_code> compile(Node node) {
  int error = 0;
  PCRE2_SIZE offset = 0;
  const std::string_view pattern = node.text();
  pcre2_code* code = pcre2_compile(reinterpret_cast<PCRE2_SPTR>(pattern.data()), pattern.size(),
                                   PCRE2_MULTILINE, &error, &offset, nullptr);
  if (code != nullptr) return {code, pcre2_code_free};
  std::array<PCRE2_UCHAR, 200> message{};
  pcre2_get_error_message(error, message.data(), message.size());
  node.reject(
      "not a regular expression: " + std::string(reinterpret_cast<const char*>(message.data())),
      offset);
}

/// The numbers are in the first group, or in the whole match if the pattern has no group.
Reader by_pattern(Node node, bool takes_first) {
  return [code = compile(node), pattern = std::string(node.text()), takes_first](
             std::string_view text, std::span<double> numbers) {
    const std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> match(
        pcre2_match_data_create_from_pattern(code.get(), nullptr), pcre2_match_data_free);
    const PCRE2_SIZE* spans = pcre2_get_ovector_pointer(match.get());
    const std::size_t group = pcre2_get_ovector_count(match.get()) > 1 ? 2 : 0;
    std::optional<std::string_view> found;
    for (std::size_t from = 0; from < text.size() && !(found && takes_first);
         from = std::max(spans[1], from + 1)) {
      const int matched = pcre2_match(code.get(), reinterpret_cast<PCRE2_SPTR>(text.data()),
                                      text.size(), from, PCRE2_NOTEMPTY, match.get(), nullptr);
      if (matched == PCRE2_ERROR_NOMATCH) break;
      if (matched < 0)
        throw std::runtime_error("the pattern `" + pattern + "` takes too long to match");
      if (spans[group] != PCRE2_UNSET)
        found = text.substr(spans[group], spans[group + 1] - spans[group]);
    }
    if (!found) throw std::runtime_error("nothing matches `" + pattern + '`');
    read_numbers(*found, numbers);
  };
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
    const Json document = Json::parse(text, nullptr, false);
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

void check_keys(Node name, Node spec) {
  const std::vector<std::string> known{"after", "regex", "json", "file", "occurrence", "size"};
  for (std::size_t i = 0; spec.is_map() && i < spec.size(); ++i) {
    const std::string key(spec.key(i).text());
    if (std::find(known.begin(), known.end(), key) == known.end())
      spec.key(i).reject("unknown key `" + key + "` of an output" + did_you_mean(key, known));
  }
  if ((spec["after"] ? 1 : 0) + (spec["regex"] ? 1 : 0) + (spec["json"] ? 1 : 0) != 1) {
    name.reject("an output needs one of `after`, `regex` and `json`, as in {after: \"MASS =\"}");
  }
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

Output read_output(Node name, Node spec) {
  check_keys(name, spec);
  const std::string_view occurrence = spec["occurrence"] ? spec["occurrence"].text() : "last";
  if (occurrence != "first" && occurrence != "last")
    spec["occurrence"].reject("`occurrence` must be `first` or `last`");
  constexpr std::size_t largest = 1'000'000;
  const std::size_t size = spec["size"].count_or(0);
  if (spec["size"] && (size == 0 || size > largest))
    spec["size"].reject("`size` must be from 1 to " + std::to_string(largest));
  return {std::string(name.text()), spec["file"] ? name_within_folder(spec["file"]) : output_file,
          size,
          spec["after"]   ? after_marker(spec["after"], occurrence == "first")
          : spec["regex"] ? by_pattern(spec["regex"], occurrence == "first")
                          : in_json(spec["json"])};
}

}  // namespace ravine::command

#include "config/faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>
#include <tuple>

#include "config/limits.hpp"
#include "config/words.hpp"

namespace ravine {
namespace {

std::string location(const Fault& fault) {
  if (fault.line == 0) return fault.file;
  return fmt::format("{}:{}:{}", fault.file, fault.line, std::max<std::size_t>(fault.column, 1));
}

std::string join(const std::vector<Fault>& faults) {
  std::string text;
  for (const Fault& fault : faults) {
    if (!text.empty()) text += '\n';
    if (!fault.file.empty()) text += location(fault) + ": ";
    text += fault.message;
    if (!fault.excerpt.empty()) text += '\n' + fault.excerpt;
  }
  return text;
}

}  // namespace

InputError::InputError(std::vector<Fault> faults)
    : std::runtime_error(join(faults)), faults_(std::move(faults)) {}

namespace host {
namespace {

/// The line with a caret beneath byte `at`; of a long line, only the part around it.
std::string excerpt(std::string_view line, std::size_t at) {
  constexpr std::size_t reach = 60;
  std::size_t first = at > reach ? at - reach : 0;
  std::size_t last = std::min(line.size(), at + reach);
  while (first > 0 && continues_character(line[first])) --first;
  while (last < line.size() && continues_character(line[last])) ++last;
  std::string shown(line.substr(first, last - first));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  const std::string indent(count_characters(line.substr(first, at - first)), ' ');
  return fmt::format("  | {}\n  | {}^", shown, indent);
}

Fault locate(Place place) {
  if (place.source == nullptr) return {};
  const std::string_view text = place.source->text;
  const std::string_view before = text.substr(0, place.offset);
  const std::size_t start = before.rfind('\n') + 1;  // npos + 1 is 0.
  const std::string_view line = text.substr(start, text.find('\n', start) - start);
  return {place.source->name,
          1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n')),
          1 + count_characters(before.substr(start)), "",
          line.empty() ? "" : excerpt(line, before.size() - start)};
}

/// Follows a scalar's text through the source, past the quotes, escapes, line breaks and
/// indentation that YAML took out of it.
Place place_within(Node node, std::size_t offset) {
  Place place = place_of(node);
  if (offset == 0 || place.source == nullptr || !node.is_scalar()) return place;
  const std::string& source = place.source->text;
  const std::string_view text = node.text();
  std::size_t at = place.offset;
  if (at < source.size() && (source[at] == '|' || source[at] == '>')) at = source.find('\n', at);
  for (std::size_t i = 0; i <= offset && i < text.size(); ++i) {
    if (text[i] == ' ' || text[i] == '\n') continue;
    at = source.find(text[i], at);
    if (at == std::string::npos) break;
    place.offset = i == offset ? at : at + 1;
    ++at;
  }
  return place;
}

std::string shown(Node node) {
  if (node.is_scalar()) return fmt::format("`{}`", node.text());
  return node.is_map() ? "a map" : node.is_list() ? "a list" : "nothing";
}

}  // namespace

void Faults::add(Fault fault) {
  ++count_;
  const auto same = [&](const Fault& other) {
    return std::tie(other.file, other.line, other.column, other.message) ==
           std::tie(fault.file, fault.line, fault.column, fault.message);
  };
  if (faults_.size() < limits::faults_shown && std::none_of(faults_.begin(), faults_.end(), same)) {
    faults_.push_back(std::move(fault));
  }
}

void Faults::add(Place place, std::string message) {
  // Finding a line is linear in the file, so it is done only for faults that will be shown.
  Fault fault = faults_.size() < limits::faults_shown ? locate(place) : Fault{};
  fault.message = std::move(message);
  add(std::move(fault));
}

void Faults::add(Node where, std::string message, std::size_t offset) {
  add(place_within(where, offset), std::move(message));
}

void Faults::check_keys(Node map, const std::vector<std::string>& known, std::string_view what) {
  for (const auto& [key, value] : entries_of(map)) {
    if (std::find(known.begin(), known.end(), key.text()) != known.end()) continue;
    add(key, fmt::format("unknown {} `{}`{}", what, key.text(), suggest(key.text(), known)));
  }
}

void Faults::raise() {
  if (count_ == 0) return;
  std::vector<Fault> faults = std::exchange(faults_, {});
  std::stable_sort(faults.begin(), faults.end(), [](const Fault& a, const Fault& b) {
    return std::tie(a.file, a.line, a.column) < std::tie(b.file, b.line, b.column);
  });
  if (faults.size() == limits::faults_shown && count_ > faults.size()) {
    faults.push_back({"", 0, 0, fmt::format("and {} more", count_ - faults.size())});
  }
  count_ = 0;
  throw InputError(std::move(faults));
}

std::string describe(Place place) { return location(locate(place)); }

std::string list_names(const std::vector<std::string>& names, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) text += i + 1 < names.size() ? ", " : fmt::format(" {} ", conjunction);
    text += '`' + names[i] + '`';
  }
  return text;
}

std::string suggest(std::string_view word, const std::vector<std::string>& names) {
  constexpr std::size_t few = 20;
  std::string nearest = did_you_mean(word, names);
  if (!nearest.empty() || names.empty() || names.size() > few) return nearest;
  return "; use " + list_names(names, "or");
}

double read_number(Node node, std::string_view what) {
  if (node.is_number()) return node.number();
  std::string mend;
  if (node.kind() == RAVINE_TEXT) {
    std::string text(node.text());
    if (parse_number(text).value_or(not_a_number) < infinity) {
      mend = "; take away the quotes";
    } else if (std::erase(text, ',') > 0 && parse_number(text)) {
      mend = "; write a decimal point, and no comma between thousands";
    } else if (std::erase(text, ' ') + std::erase(text, '_') > 0 && parse_number(text)) {
      mend = "; write it with nothing between the digits";
    }
  }
  node.reject(fmt::format("{} must be a number, not {}{}", what, shown(node), mend));
}

std::int64_t read_count(Node node, std::string_view what, std::int64_t least, std::int64_t most) {
  const double value = read_number(node, what);
  if (value != std::floor(value) || value < static_cast<double>(least)) {
    node.reject(
        fmt::format("{} must be a whole number of at least {}, not {}", what, least, shown(node)));
  }
  if (value > static_cast<double>(most)) {
    node.reject(fmt::format("{} is {}, above the limit of {}", what, node.text(), most));
  }
  return static_cast<std::int64_t>(value);
}

bool read_flag(Node node, std::string_view what) {
  if (node.kind() == RAVINE_BOOLEAN) return node.flag();
  node.reject(fmt::format("{} must be `true` or `false`, not {}", what, shown(node)));
}

std::string read_text(Node node, std::string_view what) {
  if (node.is_scalar()) return std::string(node.text());
  node.reject(fmt::format("{} must be text, not {}", what, shown(node)));
}

std::string read_choice(Node node, std::string_view what, const std::vector<std::string>& choices) {
  std::string word = read_text(node, what);
  if (std::find(choices.begin(), choices.end(), word) != choices.end()) return word;
  const std::string nearest = did_you_mean(word, choices);
  node.reject(
      fmt::format("{} must be {}, not `{}`{}", what, list_names(choices, "or"), word, nearest));
}

}  // namespace host
}  // namespace ravine

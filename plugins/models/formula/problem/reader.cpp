#include "problem/reader.hpp"

#include <algorithm>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t most_faults = 100;

/// Ends an attempt whose fault has been reported already.
struct Reported {};

/// The number of brackets that a scalar opens and does not close.
std::ptrdiff_t left_open(Node node) {
  const std::string_view text = node.is_scalar() ? node.text() : "";
  return std::count(text.begin(), text.end(), '(') - std::count(text.begin(), text.end(), ')');
}

/// The last of the items that close the brackets left open by item `first`; else `first` itself.
/// In a map, the torn pieces have become keys with no values.
std::size_t end_of_torn_formula(Node section, std::size_t first) {
  constexpr std::size_t most_pieces = 100;
  std::ptrdiff_t open = left_open(section.item(first));
  for (std::size_t k = first + 1; open > 0 && k < std::min(section.size(), first + most_pieces);
       ++k) {
    if (section.is_map() && section.item(k)) break;
    open += left_open(section.is_map() ? section.key(k) : section.item(k));
    if (open == 0) return k;
  }
  return first;
}

}  // namespace

void Reader::complain(Node where, const std::string& message, std::size_t offset) {
  setup.complain(where, message, offset);
  if (++faults_ >= most_faults) throw Stopped{};
}

void Reader::complain_in_file(const std::string& path, std::size_t line, std::size_t column,
                              const std::string& message) {
  setup.complain_in_file(path, line, column, message);
  note_fault();
}

bool Reader::attempt(const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const BadInput& fault) {
    complain(Node(fault.where), fault.what(), fault.offset);
  } catch (const Reported&) {
    note_fault();
  }
  if (unroller.is_spent()) throw Stopped{};
  return false;
}

std::vector<Entry> Reader::entries(Node section) {
  if (section.is_scalar()) return {{Node(), section}};
  std::vector<Entry> whole;
  for (std::size_t k = 0; k < section.size(); ++k) {
    Entry entry{section.is_map() ? section.key(k) : Node(), section.item(k)};
    if (const std::size_t last = end_of_torn_formula(section, k); last != k) {
      complain(entry.value, std::string("inside ") + (section.is_map() ? "{ }" : "[ ]") +
                                ", YAML cuts this formula apart at its commas: quote it");
      entry.value = Node();
      k = last;
    } else if (!entry.value && !entry.key) {
      complain(entry.value, "this item is empty");
    } else if (!entry.value && is_digit(first_character(entry.key.text()).code)) {
      complain(entry.key, "inside { }, a comma ends a value: write a decimal comma as a point");
      continue;
    } else if (!entry.value) {
      complain(entry.key, quote(entry.key.text()) + " has no value");
    }
    whole.push_back(entry);
  }
  return whole;
}

std::vector<Entry> Reader::labelled_entries(Node section) {
  std::vector<Entry> all;
  for (const Entry& entry : entries(section)) {
    const bool named = !entry.key && entry.value.is_map();
    for (const Entry& part : named ? entries(entry.value) : std::vector{entry}) all.push_back(part);
  }
  return all;
}

void Reader::bind(Syntax& syntax, std::vector<std::string>& indices) {
  std::vector<BadInput> faults;
  const bool bound = scope.bind(syntax, indices, fallback, faults);
  for (const BadInput& fault : faults) complain(Node(fault.where), fault.what(), fault.offset);
  if (!bound) throw Reported{};
}

void Reader::bind(Syntax& formula, const std::vector<Syntax>& ranges) {
  std::vector<std::string> indices(ranges.size());
  std::transform(ranges.begin(), ranges.end(), indices.begin(), [](auto& r) { return r.name; });
  bind(formula, indices);
}

void Reader::bind(Heading& heading) {
  std::vector<std::string> indices;
  for (Syntax& range : heading.ranges) bind(range, indices);
}

Syntax Reader::read(Node formula, const std::vector<Syntax>& ranges) {
  if (formula.raw() == nullptr || (!formula && has_faults())) throw Reported{};
  Syntax syntax = parse_formula(formula);
  bind(syntax, ranges);
  return syntax;
}

Term Reader::term(const Syntax& formula) {
  if (formula.kind == Syntax::Kind::comparison) {
    formula.source.reject(
        "expected a quantity, not a comparison: those belong under `subject_to` or `equations`",
        formula.operands[1].joint.offset);
  }
  const Term result = unroller.unroll(formula);
  if (result.known() && !std::isfinite(result.value)) {
    formula.reject("this formula is " + show(result.value) + " whatever the variables are");
  }
  return result;
}

double Reader::number(Node formula) {
  const Term result = term(read(formula));
  if (!result.known()) formula.reject("expected a number, or a formula of constants");
  return result.value;
}

void Reader::for_each(std::span<const Syntax> ranges,
                      const std::function<void(const std::string&)>& body,
                      const std::string& indices) {
  if (ranges.empty()) return body(indices);
  unroller.for_each(ranges[0], [&](std::int64_t i) {
    for_each(ranges.subspan(1), body, indices + '[' + std::to_string(i) + ']');
  });
}

Reader::Keys::Keys(Reader& reader, Node map, const std::string& owner,
                   const std::vector<std::string>& known)
    : reader_(reader), map_(map) {
  if (!map.is_map()) map.reject(owner + " takes a map, with the keys " + listed(known, "and"));
  entries_ = reader.entries(map);
  for (const auto& [key, value] : entries_) {
    if (!value || std::find(known.begin(), known.end(), key.text()) != known.end()) continue;
    const std::string nearest = did_you_mean(key.text(), known);
    reader.complain(key, owner + " has no key " + quote(key.text()) +
                             (nearest.empty() ? "; it takes " + listed(known, "and") : nearest));
  }
}

Node Reader::Keys::operator[](std::string_view key) const {
  for (const Entry& entry : entries_) {
    if (entry.key.text() == key) return entry.value;
  }
  return {};
}

std::optional<std::size_t> Reader::Keys::choice(std::string_view key,
                                                const std::vector<std::string>& words) const {
  const Node value = (*this)[key];
  if (!value) return std::nullopt;
  const auto found = std::find(words.begin(), words.end(), value.is_scalar() ? value.text() : "");
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  reader_.complain(value, quote(key) + " must be " + listed(words, "or"));
  return std::nullopt;
}

Node Reader::Keys::key_in(Node map, std::string_view key) {
  for (std::size_t k = 0; map.is_map() && k < map.size(); ++k) {
    if (map.key(k).is_scalar() && map.key(k).text() == key) return map.key(k);
  }
  return {};
}

std::string listed(const std::vector<std::string>& words, const char* conjunction) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k == most_shown) return text + ", …";
    if (k > 0) text += k + 1 < words.size() ? ", " : std::string(" ") + conjunction + ' ';
    text += quote(words[k]);
  }
  return text;
}

}  // namespace ravine::formula

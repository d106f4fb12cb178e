#include "config/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <ravine/text.hpp>

#include "config/limits.hpp"
#include "config/preferred_values.hpp"

namespace ravine::host {
namespace {

bool is_name(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto fits = [&](char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
  };
  return !name.empty() && !is_digit(name[0]) && std::all_of(name.begin(), name.end(), fits);
}

/// Of a variable: none for a number, one for a vector, two for a matrix.
using Extents = std::vector<std::size_t>;

Extents read_extents(Node size) {
  constexpr std::size_t most_indices = 8;
  if (!size) return {};
  if (size.is_list() && (size.size() == 0 || size.size() > most_indices)) {
    size.reject(
        fmt::format("`size` takes a length, or from 1 to {} of them, as in [3, 4]", most_indices));
  }
  Extents extents;
  for (const Node item : items_of(size))
    extents.push_back(static_cast<std::size_t>(read_count(item, "`size`", 1, limits::variables)));
  return extents;
}

/// Appends the numbers of lists that are nested as `extents` says.
void flatten(Node node, std::string_view what, std::span<const std::size_t> extents,
             Vector& numbers) {
  if (extents.empty()) return numbers.push_back(read_number(node, what));
  if (!node.is_list()) {
    node.reject(fmt::format("expected a row of {} items: a matrix is written as a list of rows",
                            extents[0]));
  }
  if (node.size() != extents[0])
    node.reject(fmt::format("this list has {} items, but `size` is {}", node.size(), extents[0]));
  for (const Node item : items_of(node)) flatten(item, what, extents.subspan(1), numbers);
}

/// A field that is absent, one number for all entries, or a number for each.
class EntryNumbers {
 public:
  EntryNumbers(Node node, std::string_view what, const Extents& extents, double fallback) {
    if (!node.is_list()) {
      numbers_.push_back(node ? read_number(node, what) : fallback);
    } else if (extents.empty()) {
      node.reject(fmt::format("a list here needs a vector; add `size: {}`", node.size()));
    } else {
      flatten(node, what, extents, numbers_);
    }
  }

  double operator[](std::size_t entry) const { return numbers_[numbers_.size() > 1 ? entry : 0]; }

 private:
  Vector numbers_;
};

Vector read_catalogue(Node node) {
  if (!node.is_list() || node.size() == 0)
    node.reject(
        "`values` must be a list of numbers, such as [0.5, 0.8, 1.25], or one of the series E3, "
        "E6, E12, E24, E48, E96 and E192");
  Vector values;
  for (const Node item : items_of(node)) {
    values.push_back(read_number(item, "each of `values`"));
    if (!std::isfinite(values.back())) item.reject("each of `values` must be finite");
  }
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// The values that `values` allows the variable `v`, whose bounds are set.
Vector read_values(Node node, const Variable& v) {
  const int per_decade = node.is_scalar() ? values_per_decade(node.text()) : 0;
  if (per_decade == 0) return read_catalogue(node);
  if (!(v.lower > 0 && v.upper < infinity)) {
    node.reject(fmt::format("the series {} has no end: give a `lower` above 0, and an `upper`",
                            node.text()));
  }
  Vector values = preferred_values(per_decade, v.lower, v.upper);
  if (values.empty() && v.lower <= v.upper)
    node.reject(fmt::format("no value of {} lies within the bounds of `{}`", node.text(), v.name));
  return values;
}

bool is_logarithmic(Node scale) {
  if (!scale.is_scalar() || scale.is_number()) return false;
  if (scale.text() != "log") scale.reject("`scale` must be a number above 0, or `log`");
  return true;
}

/// With its lower bound for a scale, the variable's magnitude is its own value.
void make_logarithmic(Node scale, DeclaredVariable& declared) {
  Variable& v = declared.variable;
  if (!(v.lower > 0)) scale.reject("`scale: log` needs a `lower` above 0");
  declared.is_logarithmic = true;
  v.scale = v.lower;
  if (std::isnan(v.start) && v.upper < infinity) v.start = std::sqrt(v.lower) * std::sqrt(v.upper);
}

class VariableReader {
 public:
  explicit VariableReader(Faults& faults) : faults_(faults) {}

  void read(Node key, Node spec) {
    const std::size_t first = variables.size();
    const bool good = faults_.guard(key, [&] {
      if (!is_name(key.text())) {
        key.reject(fmt::format(
            "`{}` is no name for a variable: use letters, digits and `_`, and `size:` for a vector",
            key.text()));
      }
      const Extents extents = read_extents(spec["size"]);
      check_count(spec["size"], extents);
      add_entries(key, std::string(key.text()), extents);
      fill(spec, extents, std::span(variables).subspan(first));
    });
    if (!good && variables.size() == first) variables.push_back({{std::string(key.text())}, key});
    for (std::size_t i = first; !good && i < variables.size(); ++i) {
      variables[i] = {{variables[i].variable.name}, key};
    }
  }

  std::vector<DeclaredVariable> variables;

 private:
  void check_count(Node size, const Extents& extents) const {
    std::size_t count = 1;
    for (const std::size_t extent : extents) {
      count *= extent;
      if (variables.size() + count <= limits::variables) continue;
      size.reject(fmt::format("there are more variables than the limit of {}", limits::variables));
    }
  }

  /// Row after row: x[1][1], x[1][2], ...
  void add_entries(Node key, const std::string& name, std::span<const std::size_t> extents) {
    if (extents.empty()) return variables.push_back({{name}, key});
    for (std::size_t i = 1; i <= extents[0]; ++i)
      add_entries(key, fmt::format("{}[{}]", name, i), extents.subspan(1));
  }

  void check_form(Node spec) {
    if (spec.is_scalar()) {
      spec.reject(fmt::format(
          "a variable is a map or a pair of bounds; write {{start: {}}}, or move it to `constants`",
          spec.text()));
    }
    if (spec.is_list() && spec.size() != 2) {
      spec.reject(
          fmt::format("a variable's list is [lower, upper], but this has {} items; write decimals "
                      "with a point, and a catalogue as {{values: [...]}}",
                      spec.size()));
    }
    faults_.check_keys(spec, {"lower", "upper", "start", "size", "type", "values", "scale"},
                       "key of a variable");
  }

  void fill(Node spec, const Extents& extents, std::span<DeclaredVariable> entries) {
    check_form(spec);
    const Node lower = spec.is_list() ? spec.item(0) : spec["lower"];
    const Node upper = spec.is_list() ? spec.item(1) : spec["upper"];
    const std::string type(
        spec["type"] ? read_choice(spec["type"], "`type`", {"real", "integer", "binary"}) : "real");
    const bool binary = type == "binary";
    const EntryNumbers lowers(lower, "`lower`", extents, binary ? 0 : -infinity);
    const EntryNumbers uppers(upper, "`upper`", extents, binary ? 1 : infinity);
    const EntryNumbers starts(spec["start"], "`start`", extents, not_a_number);
    const bool logarithmic = is_logarithmic(spec["scale"]);
    const EntryNumbers scales(logarithmic ? Node() : spec["scale"], "`scale`", extents, 0);

    for (std::size_t i = 0; i < entries.size(); ++i) {
      entries[i].has_lower = lower || binary;
      entries[i].has_upper = upper || binary;
      Variable& v = entries[i].variable;
      v.lower = lowers[i];
      v.upper = uppers[i];
      v.start = starts[i];
      v.scale = scales[i];
      v.integer = type != "real";
      if (binary && (v.lower < 0 || v.upper > 1)) {
        (v.lower < 0 ? lower : upper)
            .reject("a binary variable is 0 or 1; for other bounds, write `type: integer`");
      }
      if (logarithmic) make_logarithmic(spec["scale"], entries[i]);
      if (spec["values"]) fill_values(spec["values"], entries, i);
      if (std::isinf(v.start)) spec["start"].reject("`start` must be finite");
      if (spec["scale"] && !(v.scale > 0 && v.scale < infinity))
        spec["scale"].reject("`scale` must be above 0, and finite");
      Variable trial = v;
      if (const std::string fault = settle(trial); !fault.empty())
        (lower ? lower : spec).reject(fault);
    }
  }

  void fill_values(Node values, std::span<DeclaredVariable> entries, std::size_t i) {
    Variable& v = entries[i].variable;
    const Variable& first = entries[0].variable;
    const bool as_first = i > 0 && v.lower == first.lower && v.upper == first.upper;
    v.values = as_first ? first.values : read_values(values, v);
    if ((catalogue_entries_ += v.values.size()) > limits::catalogue_entries) {
      values.reject(fmt::format("the catalogues hold more than the limit of {} values in all",
                                limits::catalogue_entries));
    }
  }

  Faults& faults_;
  std::size_t catalogue_entries_ = 0;
};

/// The start shows the user's units. A start of 0 shows nothing, and a tiny one in a wide box is
/// more likely meant as "nearly 0".
double guess_scale(const Variable& v) {
  const double width = v.upper - v.lower;
  const double scale = v.start != 0 ? std::abs(v.start) : 1;
  if (width == 0 || std::isinf(width)) return scale;
  return std::clamp(scale, 1e-3 * std::min(width, 1.0), width);
}

}  // namespace

std::vector<DeclaredVariable> read_variables(Node variables, Faults& faults) {
  if (variables && !variables.is_map()) {
    faults.add(variables, "`variables` must be a map, with a line such as `x: [0, 5]` for each");
  }
  VariableReader reader(faults);
  for (const auto& [key, spec] : entries_of(variables)) reader.read(key, spec);
  return std::move(reader.variables);
}

Variable overridden(Variable base, const DeclaredVariable& declared) {
  const Variable& v = declared.variable;
  if (declared.has_lower) base.lower = v.lower;
  if (declared.has_upper) base.upper = v.upper;
  if (base.start < base.lower || base.start > base.upper) base.start = not_a_number;
  if (!std::isnan(v.start)) base.start = v.start;
  if (v.scale > 0) base.scale = v.scale;
  if (!v.values.empty()) base.values = v.values;
  base.integer = base.integer || v.integer;
  return base;
}

std::string settle(Variable& v) {
  if (!(v.lower <= v.upper)) {
    return fmt::format("`{}` has lower > upper ({} > {}); swap them", v.name, v.lower, v.upper);
  }
  if (v.lower == infinity || v.upper == -infinity)
    return fmt::format("the bounds of `{}` leave no finite value", v.name);
  if (!v.values.empty()) {
    std::erase_if(v.values, [&](double value) { return value < v.lower || value > v.upper; });
    if (v.values.empty())
      return fmt::format("none of the values of `{}` lies within its bounds", v.name);
    v.lower = v.values.front();
    v.upper = v.values.back();
  } else if (v.integer) {
    v.lower = std::ceil(v.lower) + 0.0;
    v.upper = std::floor(v.upper);
    if (v.lower > v.upper) return fmt::format("no integer lies within the bounds of `{}`", v.name);
  }

  if (!std::isfinite(v.start))
    v.start = std::isfinite(v.upper - v.lower) ? v.lower / 2 + v.upper / 2 : 0;
  v.start = std::clamp(v.start, v.lower, v.upper);
  if (!v.values.empty()) {
    v.start = *std::min_element(v.values.begin(), v.values.end(), [&](double a, double b) {
      return std::abs(a - v.start) < std::abs(b - v.start);
    });
  } else if (v.integer) {
    v.start = std::round(v.start) + 0.0;
  }
  if (!(v.scale > 0 && v.scale < infinity)) v.scale = guess_scale(v);
  return {};
}

std::vector<std::size_t> entry_indices(std::string_view name) {
  std::vector<std::size_t> indices;
  const char* const end = name.data() + name.size();
  for (const char* at = std::to_address(std::ranges::find(name, '[')); at != end;) {
    const auto [after, error] = std::from_chars(at + 1, end, indices.emplace_back());
    if (*at != '[' || error != std::errc() || after == end || *after != ']') return {};
    at = after + 1;
  }
  return indices;
}

std::string_view vector_name(std::string_view name) {
  return entry_indices(name).empty() ? std::string_view() : name.substr(0, name.find('['));
}

}  // namespace ravine::host

#include "config/variables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

#include "config/limits.hpp"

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

/// The number for entry `i`, from a field that is one number or a list of them.
double field(Node node, std::string_view what, std::size_t i, double fallback) {
  if (!node) return fallback;
  return read_number(node.is_list() ? node.item(i) : node, what);
}

Vector read_catalogue(Node node) {
  if (!node.is_list() || node.size() == 0)
    node.reject("`values` must be a list of numbers, such as [0.5, 0.8, 1.25]");
  Vector values;
  for (const Node item : items_of(node)) {
    values.push_back(read_number(item, "each of `values`"));
    if (!std::isfinite(values.back())) item.reject("each of `values` must be finite");
  }
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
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
      add_entries(key, spec["size"]);
      fill(spec, std::span(variables).subspan(first));
    });
    if (!good && variables.size() == first) variables.push_back({{std::string(key.text())}, key});
    for (std::size_t i = first; !good && i < variables.size(); ++i) {
      variables[i] = {{variables[i].variable.name}, key};
    }
  }

  std::vector<DeclaredVariable> variables;

 private:
  void add_entries(Node key, Node size) {
    if (!size) return variables.push_back({{std::string(key.text())}, key});
    const auto count = static_cast<std::size_t>(read_count(size, "`size`", 1, limits::variables));
    if (variables.size() + count > limits::variables) {
      size.reject(fmt::format("there are more variables than the limit of {}", limits::variables));
    }
    for (std::size_t i = 1; i <= count; ++i)
      variables.push_back({{fmt::format("{}[{}]", key.text(), i)}, key});
  }

  void fill(Node spec, std::span<DeclaredVariable> entries) {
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
    const Node lower = spec.is_list() ? spec.item(0) : spec["lower"];
    const Node upper = spec.is_list() ? spec.item(1) : spec["upper"];
    for (const Node list : {lower, upper, spec["start"], spec["scale"]}) {
      if (!list.is_list() || (spec["size"] && list.size() == entries.size())) continue;
      list.reject(
          spec["size"]
              ? fmt::format("this list has {} items, but `size` is {}", list.size(), entries.size())
              : fmt::format("a list here needs a vector; add `size: {}`", list.size()));
    }
    const bool integer =
        spec["type"] && read_choice(spec["type"], "`type`", {"real", "integer"}) == "integer";
    const Vector values = spec["values"] ? read_catalogue(spec["values"]) : Vector();
    if ((catalogue_entries_ += values.size() * entries.size()) > limits::catalogue_entries) {
      spec["values"].reject(
          fmt::format("the catalogues hold more than the limit of {} values in all",
                      limits::catalogue_entries));
    }

    for (std::size_t i = 0; i < entries.size(); ++i) {
      entries[i].has_lower = static_cast<bool>(lower);
      entries[i].has_upper = static_cast<bool>(upper);
      Variable& v = entries[i].variable;
      v.lower = field(lower, "`lower`", i, -infinity);
      v.upper = field(upper, "`upper`", i, infinity);
      v.start = field(spec["start"], "`start`", i, not_a_number);
      v.scale = field(spec["scale"], "`scale`", i, 0);
      v.integer = integer;
      v.values = values;
      if (std::isinf(v.start)) spec["start"].reject("`start` must be finite");
      if (spec["scale"] && !(v.scale > 0 && v.scale < infinity))
        spec["scale"].reject("`scale` must be above 0, and finite");
      Variable trial = v;
      if (const std::string fault = settle(trial); !fault.empty())
        (lower ? lower : spec).reject(fault);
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

std::string_view vector_name(std::string_view name) {
  const std::size_t bracket = name.find('[');
  const bool is_entry = bracket != std::string_view::npos && name.ends_with(']') &&
                        name.find_first_not_of("0123456789", bracket + 1) == name.size() - 1;
  return is_entry ? name.substr(0, bracket) : std::string_view();
}

}  // namespace ravine::host

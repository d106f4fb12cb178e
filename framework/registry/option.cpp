#include "registry/option.hpp"

#include <fmt/format.h>

#include <cmath>

namespace ravine::host {
namespace {

void read_range(Node spec, OptionInfo& info) {
  info.lower = -infinity;
  info.upper = infinity;
  const auto limit = [&](const char* key, const char* words, double& value) {
    const Node node = spec[key];
    if (!node) return false;
    value = read_number(node, fmt::format("`{}`", key));
    info.range += fmt::format("{}{} {}", info.range.empty() ? "" : " and ", words, node.text());
    return true;
  };
  limit("min", "at least", info.lower);
  info.excludes_lower = limit("above", "above", info.lower);
  limit("max", "at most", info.upper);
  info.excludes_upper = limit("below", "below", info.upper);
}

void check_number(const OptionInfo& info, Node value, const std::string& what) {
  const double number = read_number(value, what);
  if (info.type == "integer" && (number != std::floor(number) || std::abs(number) > 0x1p53)) {
    value.reject(
        fmt::format("{} must be a whole number, of at most 15 digits, not {}", what, value.text()));
  }
  const bool low = info.excludes_lower ? number <= info.lower : number < info.lower;
  const bool high = info.excludes_upper ? number >= info.upper : number > info.upper;
  if (low || high)
    value.reject(fmt::format("{} must be {}, not {}", what, info.range, value.text()));
  if (std::isinf(number)) value.reject(fmt::format("{} must be finite", what));
}

}  // namespace

Option read_option(Node name, Node spec, Faults& faults) {
  if (!spec.is_map() || !spec["type"])
    name.reject("an option is a map with a `type`, such as {type: number, default: 1, about: ...}");
  if (name.text() == "budget")
    name.reject("every stage has the option `budget` already; choose another name");
  faults.check_keys(
      spec,
      {"type", "about", "default", "required", "min", "max", "above", "below", "choices", "removes",
       "adds", "may_add", "line", "frees_constants", "operational"},
      "key of an option");
  const auto flag = [&](const char* key) {
    return spec[key] && read_flag(spec[key], fmt::format("`{}`", key));
  };

  Option option;
  OptionInfo& info = option.info;
  info.name = name.text();
  info.type = read_choice(spec["type"], "`type`",
                          {"number", "integer", "boolean", "text", "choice", "numbers", "texts",
                           "pipeline", "pipelines", "structure"});
  if (spec["about"]) info.about = read_text(spec["about"], "`about`");
  info.required = flag("required");
  info.line = flag("line");
  read_range(spec, info);
  for (const Node choice : items_of(spec["choices"]))
    info.choices.push_back(read_text(choice, "a choice"));
  if (info.type == "choice" && info.choices.empty())
    spec.reject("an option of type `choice` needs `choices`");
  option.default_value = spec["default"];
  if (option.default_value) info.default_value = to_yaml(option.default_value);
  option.removes = read_traits(spec["removes"]);
  option.adds = read_traits(spec["adds"]);
  option.may_add = read_traits(spec["may_add"]);
  option.frees_constants = flag("frees_constants");
  option.is_operational = flag("operational");
  info.removes = trait_names(option.removes);
  return option;
}

Node check_value(const Option& option, Node value, std::string_view plugin, Trees& trees) {
  const OptionInfo& info = option.info;
  const std::string what = fmt::format("the option `{}` of `{}`", info.name, plugin);
  if (info.type == "number" || info.type == "integer") {
    check_number(info, value, what);
  } else if (info.type == "boolean") {
    read_flag(value, what);
  } else if (info.type == "text") {
    read_text(value, what);
  } else if (info.type == "choice") {
    read_choice(value, what, info.choices);
  } else if (info.type == "numbers" || info.type == "texts") {
    for (const Node item : items_of(value)) {
      if (info.type == "numbers") {
        check_number(info, item, "each item of " + what);
      } else if (item.is_map() && item.size() == 1 && item.key(0).is_scalar()) {
        item.reject(
            fmt::format("each item of {} must be text; quote text that holds {{ }} or `: `", what));
      } else {
        read_text(item, "each item of " + what);
      }
    }
    return trees.list(items_of(value), place_of(value));
  }
  return value;
}

}  // namespace ravine::host

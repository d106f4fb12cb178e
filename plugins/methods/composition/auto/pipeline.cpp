#include "pipeline.hpp"

#include <array>
#include <charconv>

namespace ravine {
namespace {

/// With no exponent, so that a count stays a whole number.
std::string number_text(double number) {
  std::array<char, 400> digits{};  // Enough for any double.
  const auto written =
      std::to_chars(digits.data(), digits.data() + digits.size(), number, std::chars_format::fixed);
  return {digits.data(), written.ptr};
}

}  // namespace

Value chain(std::initializer_list<Value> steps) {
  Value list = Value::list();
  for (const Value& step : steps) {
    if (step.kind() != RAVINE_LIST) {
      list.add(step);
    } else {
      for (const Value& inner : step.items()) list.add(inner);
    }
  }
  return list;
}

Value one_of(std::initializer_list<Value> pipelines) {
  Value list = Value::list();
  for (const Value& pipeline : pipelines) list.add(pipeline);
  return stage_of("fallback", {{"pipelines", list}});
}

std::string to_yaml(const Value& pipeline) {
  if (pipeline.kind() == RAVINE_BOOLEAN) return pipeline.flag() ? "true" : "false";
  if (pipeline.kind() == RAVINE_NUMBER) return number_text(pipeline.number());
  if (pipeline.kind() == RAVINE_TEXT) return pipeline.text();
  const bool is_map = pipeline.kind() == RAVINE_MAP;
  std::string text = is_map ? "{" : "[";
  for (std::size_t i = 0; i < pipeline.items().size(); ++i) {
    if (i > 0) text += ", ";
    if (is_map) text += pipeline.keys()[i] + ": ";
    text += to_yaml(pipeline.items()[i]);
  }
  return text + (is_map ? "}" : "]");
}

}  // namespace ravine

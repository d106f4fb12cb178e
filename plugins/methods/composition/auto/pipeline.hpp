// Pipelines as values, in the shape that they have in a run file.
#pragma once

#include <concepts>
#include <initializer_list>
#include <ravine/value.hpp>
#include <string>
#include <utility>

namespace ravine {

using Options = std::initializer_list<std::pair<const char*, Value>>;

/// A stage with options. One that has none, or a recipe, is just its name. This overload is a
/// template so that a braced list cannot match it.
template <std::same_as<Value> Map>
Value stage_of(const char* name, Map options) {
  return Value::map({{name, std::move(options)}});
}
inline Value stage_of(const char* name, Options options) {
  return stage_of(name, Value::map(options));
}

/// The steps, one after another. A step that is itself a chain is spliced in.
Value chain(std::initializer_list<Value> steps);

/// The pipelines in turn, until one of them converges.
Value one_of(std::initializer_list<Value> pipelines);

/// On one line. Its texts must be plain names, which need no quotes.
std::string to_yaml(const Value& pipeline);

}  // namespace ravine

// The schema of run files: schema.json, with the stages and the models filled in from manifests.
#include <cmath>
#include <ravine/report.hpp>
#include <ravine/result.hpp>

#include "config/run_file.hpp"
#include "report/page.hpp"

namespace ravine {
namespace {

Value list_of(std::initializer_list<Value> items) {
  Value list = Value::list();
  for (const Value& item : items) list.add(item);
  return list;
}

Value reference(const std::string& name) { return Value::map({{"$ref", "#/definitions/" + name}}); }
Value any_of(std::initializer_list<Value> forms) { return Value::map({{"anyOf", list_of(forms)}}); }

/// The host takes a lone item for a list of one.
Value one_or_many(const Value& item) {
  return any_of({item, Value::map({{"type", "array"}, {"items", item}})});
}

Value number_schema(const OptionInfo& option) {
  Value schema = Value::map({{"type", option.type == "integer" ? "integer" : "number"}});
  if (std::isfinite(option.lower))
    schema.set(option.excludes_lower ? "exclusiveMinimum" : "minimum", option.lower);
  if (std::isfinite(option.upper))
    schema.set(option.excludes_upper ? "exclusiveMaximum" : "maximum", option.upper);
  return schema;
}

Value type_schema(const OptionInfo& option) {
  const std::string& type = option.type;
  if (type == "number" || type == "integer") return number_schema(option);
  if (type == "numbers") return one_or_many(number_schema(option));
  if (type == "boolean") return Value::map({{"type", "boolean"}});
  if (type == "text") return any_of({reference("text")});
  if (type == "texts") return one_or_many(reference("text"));
  if (type == "pipeline") return any_of({reference("pipeline")});
  if (type == "pipelines") return one_or_many(reference("pipeline"));
  if (type != "choice") return Value::map();
  Value choices;
  for (const std::string& choice : option.choices) choices.add(choice);
  return Value::map({{"enum", choices}});
}

Value options_schema(const PluginInfo& plugin) {
  Value properties = Value::map();
  Value required;
  for (const OptionInfo& option : plugin.options) {
    Value schema = type_schema(option);
    const std::string& fallback = option.default_value;
    schema.set("description", option.about + (fallback.empty() ? "" : " Default: " + fallback));
    properties.set(option.name, schema);
    if (option.required) required.add(option.name);
  }
  if (plugin.kind != "model") properties.set("budget", reference("stage_budget"));
  Value schema = Value::map({{"description", plugin.summary},
                             {"type", required ? "object" : list_of({"object", "null"})},
                             {"properties", properties},
                             {"additionalProperties", false}});
  if (required) schema.set("required", required);
  return schema;
}

/// `name`, or `name: {options}`.
std::string choice_of_plugin(const Catalog& catalog, bool of_models) {
  Value forms = Value::list();
  Value properties = Value::map();
  for (const PluginInfo& plugin : catalog.plugins()) {
    if ((plugin.kind == "model") != of_models) continue;
    const Value options = options_schema(plugin);
    if (!options["required"])
      forms.add(Value::map({{"const", plugin.name}, {"description", plugin.summary}}));
    properties.set(plugin.name, options);
  }
  forms.add(Value::map({{"type", "object"},
                        {"minProperties", 1},
                        {"maxProperties", 1},
                        {"properties", properties},
                        {"additionalProperties", false}}));
  return to_json(Value::map({{"anyOf", forms}}));
}

std::string final_check_schema(const Catalog& catalog) {
  for (const PluginInfo& plugin : catalog.plugins()) {
    if (plugin.name == host::final_check) return to_json(options_schema(plugin));
  }
  return "false";
}

}  // namespace

std::string run_file_schema(const Catalog& catalog) {
  // From the last mark to the first, so that no manifest's text is ever searched for one.
  std::string text =
      host::filled(host::schema_template, "\"@verify@\"", final_check_schema(catalog));
  text = host::filled(text, "\"@model@\"", choice_of_plugin(catalog, true));
  return host::filled(text, "\"@stage@\"", choice_of_plugin(catalog, false));
}

}  // namespace ravine

#include <cmath>
#include <nlohmann/json.hpp>
#include <ravine/result.hpp>

#include "config/variables.hpp"
#include "evaluation/traps.hpp"

namespace ravine {
namespace {

using Json = nlohmann::ordered_json;

/// Counts and integer variables are written without a fraction.
Json number(double value, bool may_be_whole) {
  if (may_be_whole && value == std::floor(value) && std::abs(value) < 0x1p53)
    return static_cast<std::int64_t>(value);
  return value;
}

/// To append to a map without a search, which would be quadratic in the number of names.
Json::object_t::Container& entries_of(Json& map) { return map.get_ref<Json::object_t&>(); }

Json json_of(const Value& value) {
  if (value.kind() == RAVINE_BOOLEAN) return value.flag();
  if (value.kind() == RAVINE_NUMBER) return number(value.number(), true);
  if (value.kind() == RAVINE_TEXT) return value.text();
  Json json = value.kind() == RAVINE_LIST  ? Json::array()
              : value.kind() == RAVINE_MAP ? Json::object()
                                           : Json();
  for (std::size_t i = 0; i < value.items().size(); ++i) {
    Json item = json_of(value.items()[i]);
    json.is_object() ? void(entries_of(json).emplace_back(value.keys()[i], std::move(item)))
                     : json.push_back(std::move(item));
  }
  return json;
}

/// A map in which the entries of a vector form one list, and those of a matrix a list of rows.
class NamedNumbers {
 public:
  void add(const std::string& name, Json value) {
    auto& entries = entries_of(json);
    const std::string_view vector = host::vector_name(name);
    if (vector.empty()) return void(entries.emplace_back(name, std::move(value)));
    if (entries.empty() || entries.back().first != vector)
      entries.emplace_back(vector, Json::array());
    Json* list = &entries.back().second;
    const std::vector<std::size_t> indices = host::entry_indices(name);
    for (std::size_t k = 0; k + 1 < indices.size(); ++k) {
      const bool is_same_row = !list->empty() && list->back().is_array() && k < previous_.size() &&
                               previous_[k] == indices[k];
      if (!is_same_row) list->push_back(Json::array());
      list = &list->back();
    }
    list->push_back(std::move(value));
    previous_ = indices;
  }

  Json json = Json::object();

 private:
  std::vector<std::size_t> previous_;  ///< The indices of the last entry.
};

void add_findings(Json& to, const Value& findings) {
  for (std::size_t i = 0; i < findings.keys().size(); ++i) {
    if (!to.contains(findings.keys()[i])) to[findings.keys()[i]] = json_of(findings.items()[i]);
  }
}

Json json_of(const std::vector<StageResult>& stages) {
  Json list = Json::array();
  for (const StageResult& stage : stages) {
    Json entry{{"name", stage.name},           {"status", to_string(stage.status)},
               {"objective", stage.objective}, {"violation", stage.violation},
               {"feasible", stage.feasible},   {"message", stage.message},
               {"cost", stage.cost},           {"runs", stage.runs}};
    if (stage.findings) entry["findings"] = json_of(stage.findings);
    if (!stage.stages.empty()) entry["stages"] = json_of(stage.stages);
    list.push_back(std::move(entry));
  }
  return list;
}

std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::string to_json(const Value& value) { return dump(json_of(value)); }

std::string to_json(const Result& result) {
  const host::HeldTraps held;
  NamedNumbers x;
  for (std::size_t i = 0; i < result.x.size(); ++i)
    x.add(result.variables[i].name, number(result.x[i], result.variables[i].integer));
  const Evaluations& counts = result.evaluations;
  Json json{{"format", 1},
            {"name", result.name},
            {"status", to_string(result.status)},
            {"message", result.message},
            {"objective", result.objective},
            {"x", std::move(x.json)},
            {"feasible", result.feasible},
            {"violation", result.violation},
            {"constraints", Json::array()},
            {"outputs", Json::object()},
            {"evaluations",
             {{"values", counts.values},
              {"gradients", counts.gradients},
              {"hessians", counts.hessians},
              {"failed", counts.failed},
              {"cached", counts.cached}}},
            {"history", Json::array()},
            {"stages", json_of(result.stages)},
            {"warnings", result.warnings},
            {"seed", result.seed},
            {"seconds", result.seconds}};
  for (const ConstraintResult& c : result.constraints)
    json["constraints"].push_back({{"name", c.name},
                                   {"equality", c.equality},
                                   {"margin", c.margin},
                                   {"tolerance", c.tolerance}});
  NamedNumbers outputs;
  for (std::size_t k = 0; k < result.outputs.keys().size(); ++k)
    outputs.add(result.outputs.keys()[k], result.outputs.items()[k].number());
  json["outputs"] = std::move(outputs.json);
  for (const Improvement& step : result.history)
    json["history"].push_back({step.cost, step.objective});
  if (counts.reused > 0) json["evaluations"]["reused"] = counts.reused;
  if (result.proved) json["proved"] = true;
  if (!std::isnan(result.bound)) json["bound"] = result.bound;
  for (const Improvement& step : result.bound_history)
    json["bound_history"].push_back({step.cost, step.objective});
  add_findings(json, result.findings);
  return dump(json);
}

}  // namespace ravine

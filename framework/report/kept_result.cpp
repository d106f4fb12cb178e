#include "report/kept_result.hpp"

#include <cmath>
#include <fstream>
#include <unordered_map>

#include "evaluation/seen_front.hpp"
#include "folder/run_folder.hpp"

namespace ravine::host {
namespace {

using KeptJson = nlohmann::ordered_json;

/// Null if `json` is no object, or lacks the key.
const KeptJson& entry_in(const KeptJson& json, const char* key) {
  static const KeptJson null;
  return json.is_object() && json.contains(key) ? json[key] : null;
}

/// Of the first stage that has one, at any depth.
KeptJson take_front_rows(KeptJson& parent) {
  if (!entry_in(parent, "stages").is_array()) return {};
  for (KeptJson& stage : parent["stages"]) {
    if (entry_in(entry_in(stage, "findings"), "front").is_array()) {
      KeptJson rows = std::move(stage["findings"]["front"]);
      stage["findings"].erase("front");
      return rows;
    }
    if (KeptJson rows = take_front_rows(stage); rows.is_array()) return rows;
  }
  return {};
}

/// The numbers of a map, which leaves out the vectors that stand there a second time.
Vector numbers_in(const KeptJson& map, std::vector<std::string>& names) {
  const bool is_first = names.empty();
  Vector numbers;
  if (map.is_object()) {
    for (const auto& entry : map.items()) {
      if (entry.value().is_structured()) continue;
      if (is_first) names.push_back(entry.key());
      numbers.push_back(number_or(entry.value(), not_a_number));
    }
  }
  numbers.resize(names.size(), not_a_number);
  return numbers;
}

KeptFront front_of_rows(const KeptJson& rows) {
  KeptFront front;
  for (const KeptJson& row : rows) {
    front.designs.push_back({numbers_in(entry_in(row, "criteria"), front.criteria),
                             numbers_in(entry_in(row, "x"), front.variables),
                             numbers_in(entry_in(row, "margins"), front.constraints)});
  }
  return front;
}

KeptFront front_of_journal(const KeptRun& run, const KeptJson& outline, const Vector& tolerances) {
  Shape shape;
  for (const KeptJson& sign : entry_in(outline, "front_signs"))
    shape.criteria.push_back({number_or(sign, 1)});
  for (const KeptJson& constraint : entry_in(outline, "constraints"))
    shape.constraints.push_back({"", entry_in(constraint, "equality") == true});
  const auto count = std::ssize(shape.criteria);
  if (count == 0 || count > std::ssize(run.outputs()) ||
      shape.constraints.size() != run.constraints().size())
    return {};

  SeenFront seen(shape);
  run.for_each_evaluation([&](const KeptEvaluation& e) {
    if (!e.failed) seen.offer(e.x, e.constraints, e.outputs, tolerances);
  });
  KeptFront front{{run.outputs().begin(), run.outputs().begin() + count},
                  run.variables(),
                  run.constraints(),
                  {}};
  for (Point& design : seen.designs(SeenFront::usual_size)) {
    design.outputs.resize(shape.criteria.size());
    for (std::size_t j = 0; j < design.constraints.size(); ++j) {
      double& value = design.constraints[j];
      value = 0 - (shape.constraints[j].equality ? std::abs(value) : value);
    }
    front.designs.push_back({design.outputs, design.x, design.constraints});
  }
  return front;
}

}  // namespace

KeptJson object_in(const std::string& text) {
  KeptJson json = KeptJson::parse(text, nullptr, false);
  return json.is_object() ? json : KeptJson();
}

double number_or(const KeptJson& json, double fallback) {
  return json.is_number() ? json.get<double>() : fallback;
}

KeptJson kept_result(const std::filesystem::path& folder, const KeptTables& tables) {
  // While a resumed run goes on, the folder still holds the result of the attempt before it.
  if (tables.fact("ended") == "false") return {};
  std::ifstream stored(folder / file_name::result);
  return object_in({std::istreambuf_iterator<char>(stored), {}});
}

Vector kept_tolerances(const KeptRun& run, const KeptTables& tables, const KeptJson& outline,
                       const KeptJson& result) {
  const double usual = number_or(entry_in(entry_in(outline, "settings"), "problem.tolerance"), 0);
  const KeptJson so_far = object_in(tables.fact("tolerances"));
  std::unordered_map<std::string, double> by_name;
  for (const KeptJson& row : entry_in(result.is_null() ? so_far : result, "constraints")) {
    if (const KeptJson& name = entry_in(row, "name"); name.is_string())
      by_name.emplace(name.get<std::string>(), number_or(entry_in(row, "tolerance"), usual));
  }
  Vector tolerances;
  for (const std::string& name : run.constraints())
    tolerances.push_back(by_name.emplace(name, usual).first->second);
  return tolerances;
}

KeptFront take_front(KeptJson& result, const KeptRun& run, const KeptJson& outline,
                     const Vector& tolerances) {
  const KeptJson rows = take_front_rows(result);
  return rows.is_array() ? front_of_rows(rows) : front_of_journal(run, outline, tolerances);
}

}  // namespace ravine::host

ravine::KeptFront ravine::read_front(const std::string& folder) {
  const KeptRun run(folder);
  const host::KeptTables tables(folder);
  const auto outline = host::object_in(tables.fact("outline"));
  auto result = host::kept_result(folder, tables);
  return host::take_front(result, run, outline,
                          host::kept_tolerances(run, tables, outline, result));
}

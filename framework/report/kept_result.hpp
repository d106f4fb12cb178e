// What a run folder says of how its run came out.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <ravine/kept_front.hpp>
#include <ravine/kept_run.hpp>
#include <ravine/point.hpp>

#include "report/kept_tables.hpp"

namespace ravine::host {

/// Null unless it is a whole JSON object.
nlohmann::ordered_json object_in(const std::string& text);
double number_or(const nlohmann::ordered_json& json, double fallback);

/// Null while the run goes on, and if it was killed.
nlohmann::ordered_json kept_result(const std::filesystem::path& folder, const KeptTables& tables);

/// One for each of the run's constraints, as the run last judged them.
Vector kept_tolerances(const KeptRun& run, const KeptTables& tables,
                       const nlohmann::ordered_json& outline, const nlohmann::ordered_json& result);

/// Takes the finding `front` out of `result`, or reads the journal if that has none.
KeptFront take_front(nlohmann::ordered_json& result, const KeptRun& run,
                     const nlohmann::ordered_json& outline, const Vector& tolerances);

}  // namespace ravine::host

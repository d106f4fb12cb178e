// Findings, as a person reads them.
#pragma once

#include <ravine/result.hpp>
#include <string>
#include <string_view>

namespace ravine::host {

/// What the final check found. Each section opens with an empty line.
std::string findings_text(const Result& result);

/// Any map of findings: a line for each plain one, and a table for each list of maps.
std::string value_text(const Value& findings, const std::string& indent);

}  // namespace ravine::host

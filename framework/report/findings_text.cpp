#include "report/findings_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/text_table.hpp"

namespace ravine::host {
namespace {

/// Weaker correlations are left to the JSON result.
constexpr double strong_correlation = 0.9;

std::string section(const char* title, std::vector<TextRow> rows) {
  return rows.empty() ? "" : fmt::format("\n{}\n{}", title, text_table(std::move(rows)));
}

std::string price_of(const Value& active) {
  const std::string& kind = active["kind"].text();
  const double multiplier = active["multiplier"].number();
  std::string what = '`' + active["name"].text() + '`';
  if (kind.ends_with("bound")) what = fmt::format("the {} of {}", kind, what);
  if (multiplier == 0) return fmt::format("moving {} gains nothing", what);
  const char* move = kind != "equality" ? "relaxing"
                     : multiplier > 0   ? "raising the right side of"
                                        : "lowering the right side of";
  return fmt::format("{} {} by 1 gains {:.4g}", move, what, std::abs(multiplier));
}

std::string active_lines(const Value& active) {
  std::vector<TextRow> rows;
  for (const Value& row : active.items()) rows.push_back({price_of(row)});
  return section("Active limits, at the rate of a small change", std::move(rows));
}

std::string error_lines(const Result& result) {
  const Value& errors = result.findings["standard_errors"];
  const std::vector<Value>& undetermined = result.findings["undetermined"].items();
  std::vector<TextRow> rows;
  for (std::size_t i = 0; errors && i < result.variables.size(); ++i) {
    const std::string& name = result.variables[i].name;
    const bool is_undetermined = std::any_of(undetermined.begin(), undetermined.end(),
                                             [&](const Value& v) { return v.text() == name; });
    const Value& error = errors[name];
    if (!error && !is_undetermined) continue;
    rows.push_back({name, fmt::format("{:.9g}", result.x[i]),
                    error ? fmt::format("± {:.5g}", error.number()) : "",
                    is_undetermined ? "the data do not determine it" : ""});
  }
  const Value& kind = result.findings["errors"];
  return section(!kind ? "Standard errors"
                 : kind.text() == "absolute"
                     ? "Standard errors (absolute: from `sigma` alone)"
                     : "Standard errors (relative: scaled by the scatter of the residuals)",
                 std::move(rows));
}

std::string chi_squared_line(const Value& findings) {
  const Value& reduced = findings["reduced_chi_squared"];
  if (!reduced) return "";
  return fmt::format("\nChi-squared per degree of freedom: {:.5g}, with {} of them\n",
                     reduced.number(), findings["degrees_of_freedom"].number());
}

std::string correlation_lines(const Value& correlations) {
  const std::vector<std::string>& names = correlations.keys();
  std::vector<TextRow> rows;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t k = i + 1; k < names.size(); ++k) {
      const double correlation = correlations.items()[i][names[k]].number();
      if (std::abs(correlation) >= strong_correlation) {
        rows.push_back({names[i] + " and " + names[k], fmt::format("{:+.4f}", correlation)});
      }
    }
  }
  return section("Strong correlations", std::move(rows));
}

}  // namespace

std::string findings_text(const Result& result) {
  return active_lines(result.findings["active"]) + error_lines(result) +
         chi_squared_line(result.findings) + correlation_lines(result.findings["correlations"]);
}

}  // namespace ravine::host

// Run files in one variable, as text.
#pragma once

#include <ravine/text.hpp>
#include <string>

#include "support/solve.hpp"

namespace ravine::test {

/// The final check is off, so that what is tested is the method alone.
inline std::string in_x(const std::string& range, const std::string& goal) {
  return "problem:\n  variables: {x: " + range + "}\n  " + goal + "\nverify: false\n";
}

inline const Value& finding(const Result& result, const char* key) {
  return result.stages.at(0).findings[key];
}

inline double interval_length(const Result& result) {
  const std::vector<Value>& ends = finding(result, "interval").items();
  return ends.at(1).number() - ends.at(0).number();
}

/// One column of a finding that is a table.
inline Vector column(const Value& table, const char* key) {
  Vector numbers;
  for (const Value& row : table.items()) numbers.push_back(row[key].number());
  return numbers;
}

inline void check_near(const Vector& found, const Vector& expected, double tolerance) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK_THAT(found[i], near(expected[i], tolerance));
}

}  // namespace ravine::test

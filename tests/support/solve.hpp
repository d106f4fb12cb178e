// What most tests need: a run file's text in, a result out.
#pragma once

#include <catch2/catch.hpp>
#include <map>
#include <ravine/solver.hpp>
#include <string>
#include <vector>

namespace ravine::test {

/// Runs a run file's text, with `pipeline` in place of its own if one is given.
Result solve(const std::string& yaml, const std::string& pipeline = "");

/// A row of an iteration table.
struct Row {
  std::string stage;
  Vector x;
  double objective = 0;
  std::map<std::string, double> quantities;
};

struct Trace {
  Result result;
  std::vector<Row> rows;

  std::vector<Row> of(const std::string& stage) const;
};

/// As `solve`, keeping every iteration that was reported.
Trace trace(const std::string& yaml, const std::string& pipeline = "");

/// The message with which a run file is refused; empty if it is not.
std::string refusal(const std::string& yaml, const std::string& pipeline = "");

/// For `CHECK_THAT(value, near(expected, tolerance))`. The tolerance is absolute.
inline auto near(double expected, double tolerance) {
  return Catch::Matchers::WithinAbs(expected, tolerance);
}

}  // namespace ravine::test

template <>
struct Catch::StringMaker<ravine::Status> {
  static std::string convert(ravine::Status status) { return std::string(to_string(status)); }
};

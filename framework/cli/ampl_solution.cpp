// The .sol file, as D. M. Gay describes it in "Hooking Your Solver to AMPL" (1997).
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <ravine/catalog.hpp>
#include <sstream>
#include <unordered_map>

#include "cli/ampl.hpp"

namespace ravine::cli {
namespace {

/// What a solution repeats of its model's header, which the `nl` model has checked.
struct NlHeader {
  std::vector<long> options;
  std::string bound_tolerance;  ///< Present if the second option is 3.
  std::size_t variables = 0;
  std::size_t constraints = 0;
};

NlHeader read_nl_header(const std::filesystem::path& path) {
  constexpr std::size_t most_options = 9;
  std::ifstream file(path, std::ios::binary);
  std::string line;
  std::getline(file.ignore(), line);
  NlHeader header;
  file >> header.variables >> header.constraints;

  std::istringstream first_line(line);
  std::size_t count = 0;
  first_line >> count;
  header.options.resize(std::min(count, most_options));
  for (long& option : header.options) first_line >> option;
  if (count >= 2 && header.options[1] == 3) first_line >> header.bound_tolerance;
  return header;
}

/// The places in the .nl file of the variables or the constraints, by the names in a result.
class NlPlaces {
 public:
  NlPlaces(std::filesystem::path path, const char* ending, const char* generic, std::size_t count) {
    std::ifstream names(path.replace_extension(ending));
    for (std::size_t i = 0; i < count; ++i) {
      places_[fmt::format("{}[{}]", generic, i + 1)] = i;
      if (std::string line; std::getline(names, line)) places_[line.substr(0, line.find('\r'))] = i;
    }
  }
  /// Null for what an option has added to the file's model.
  const std::size_t* find(const std::string& name) const {
    const auto found = places_.find(name);
    return found != places_.end() ? &found->second : nullptr;
  }

 private:
  std::unordered_map<std::string, std::size_t> places_;
};

/// AMPL's ranges: 0 solved, 200 infeasible, 300 unbounded, 400 stopped short, 500 failed. Callers
/// take all below 200 for an optimum, so only `converged` gets such a code.
int result_code(const Result& result) {
  const auto ran_out = [](const StageResult& stage) { return stage.status == Status::budget; };
  // clang-format off
  switch (result.status) {
    case Status::converged:   return 0;
    case Status::infeasible:  return std::ranges::any_of(result.stages, ran_out) ? 470 : 200;
    case Status::unbounded:   return 300;
    case Status::budget:      return 400;
    case Status::target:      return 401;
    case Status::stalled:     return 402;
    case Status::interrupted: return result.feasible ? 403 : 471;
    default:                  return 500;
  }
  // clang-format on
}

Vector primal_values(const Result& result, const NlPlaces& places, std::size_t count) {
  if (std::isnan(result.objective)) return {};
  Vector values(count);
  for (std::size_t i = 0; i < result.x.size(); ++i) {
    if (const std::size_t* place = places.find(result.variables[i].name))
      values[*place] = result.x[i];
  }
  return values;
}

/// A multiplier is the gain from relaxing a limit. AMPL's dual is the objective's slope with
/// respect to the limit. Only a point that has passed the final check has either.
Vector dual_values(const Result& result, const NlPlaces& places, std::size_t count) {
  if (result.status != Status::converged) return {};
  Vector duals(count);
  const double sense = result.maximize ? 1 : -1;
  for (const Value& row : result.findings["active"].items()) {
    const bool is_inequality = row["kind"].text() == "inequality";
    if (!is_inequality && row["kind"].text() != "equality") continue;
    const std::string& name = row["name"].text();
    const double side = is_inequality && name.ends_with(" (lower)") ? -1 : 1;
    if (const auto* place = places.find(is_inequality ? name.substr(0, name.rfind(" (")) : name))
      duals[*place] += sense * side * row["multiplier"].number();
  }
  return duals;
}

/// An empty line ends it in the file, so it must hold none.
std::string solve_message(const Result& result) {
  std::string reason = result.message;
  std::ranges::replace(reason, '\n', ' ');
  const std::string objective =
      std::isnan(result.objective) ? "" : fmt::format("objective {:.12g}; ", result.objective);
  return fmt::format("Ravine {}: {}; {}\n{}{} evaluations\n", version(), to_string(result.status),
                     reason, objective, result.evaluations.cost());
}

}  // namespace

std::string write_solution(const std::filesystem::path& nl_file, const Result& result,
                           std::size_t objective_number) {
  const NlHeader header = read_nl_header(nl_file);
  const std::size_t n = header.variables;
  const std::size_t m = header.constraints;
  const Vector primal = primal_values(result, {nl_file, ".col", "_svar", n}, n);
  const Vector dual = dual_values(result, {nl_file, ".row", "_scon", m}, m);

  const std::string message = solve_message(result);
  const bool has_tolerance = !header.bound_tolerance.empty();
  std::string text =
      fmt::format("{}\nOptions\n{}\n", message, header.options.size() + (has_tolerance ? 2 : 0));
  for (const long option : header.options) text += fmt::format("{}\n", option);
  text += fmt::format("{}\n{}\n{}\n{}\n", m, dual.size(), n, primal.size());
  if (has_tolerance) text += header.bound_tolerance + '\n';
  for (const Vector* numbers : {&dual, &primal}) {
    for (const double number : *numbers) text += fmt::format("{}\n", number);
  }
  text += fmt::format("objno {} {}\n", std::max<std::size_t>(objective_number, 1) - 1,
                      result_code(result));

  const std::filesystem::path path = std::filesystem::path(nl_file).replace_extension(".sol");
  if (!(std::ofstream(path) << text << std::flush)) {
    std::error_code absent;
    std::filesystem::remove(path, absent);
    throw std::runtime_error("cannot write " + path.string());
  }
  return message;
}

}  // namespace ravine::cli

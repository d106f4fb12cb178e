#include "cli/ampl.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <ravine/text.hpp>

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/watch.hpp"

namespace ravine::cli {
namespace {

struct Keyword {
  std::string_view name;
  std::string_view key;  ///< Of the run file; empty for one that is handled here.
  std::string_view about;
};

constexpr Keyword keywords[] = {
    {"budget", "budget.evaluations", "the same as maxfev"},
    {"feastol", "problem.tolerance", "the largest violation that counts as feasible"},
    {"maxfev", "budget.evaluations", "the most evaluations"},
    {"maxtime", "budget.seconds", "the most seconds"},
    {"objno", "problem.model.nl.objective", "which objective, from 1; 0 for none"},
    {"out", "", "keep the run in this folder"},
    {"outlev", "", "0: the verdict alone; 1: the result too; 2: each iteration"},
    {"pipeline", "", "a stage, a recipe, a file or YAML text"},
    {"seed", "seed", "the seed, or `random`"},
    {"target", "budget.target", "stop at a feasible point this good"},
    {"timelimit", "budget.seconds", "the same as maxtime"},
    {"wantsol", "", "has no effect: the .sol file is always written"},
    {"workers", "workers", "evaluate this many points at once"}};

std::string keyword_list() {
  std::string text;
  for (const Keyword& keyword : keywords)
    text += fmt::format("{:<10} {}\n", keyword.name, keyword.about);
  return text + "Any key of a run file that holds a dot may be set too: verify.tolerance=1e-8\n";
}

/// Parted by spaces, except within quotes.
std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words(1);
  char quote = 0;
  for (const char c : text) {
    if (quote != 0 ? c == quote : c == '"' || c == '\'') {
      quote = quote != 0 ? '\0' : c;
    } else if (quote == 0 && std::isspace(static_cast<unsigned char>(c)) != 0) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  std::erase(words, "");
  return words;
}

using AmplOptions = std::vector<std::pair<std::string, std::string>>;

/// Each is `key=value`, `key = value` or `key value`.
void add_options(const std::vector<std::string>& words, AmplOptions& options) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::size_t equals = std::min(words[k].find('='), words[k].size());
    const std::string key = words[k].substr(0, equals);
    std::string value = words[k].substr(std::min(equals + 1, words[k].size()));
    while (value.empty() && k + 1 < words.size()) {
      value = words[++k];
      if (value.starts_with('=')) value.erase(0, 1);
    }
    if (value.empty()) throw UsageError(fmt::format("the option `{}` has no value", key));
    options.emplace_back(key, value);
  }
}

/// What the options ask of the program rather than of the solver.
struct AmplConduct {
  double output_level = 0;
  std::size_t objective_number = 1;
};

void apply_option(const std::string& name, const std::string& value, Solver& solver,
                  AmplConduct& conduct) {
  const Keyword* keyword = std::ranges::find(keywords, name, &Keyword::name);
  const auto whole_number = [&] {
    const double number = parse_number(value).value_or(-1);
    if (!(number >= 0 && number <= INT32_MAX))
      throw UsageError(fmt::format("`{}` takes a whole number, not `{}`", name, value));
    return number;
  };
  if (keyword == std::end(keywords)) {
    if (name.find('.') != std::string::npos) return void(solver.set(name, value));
    std::vector<std::string> names;
    for (const Keyword& known : keywords) names.emplace_back(known.name);
    throw UsageError(fmt::format("unknown option `{}`{}", name, did_you_mean(name, names)));
  }
  if (!keyword->key.empty()) solver.set(std::string(keyword->key), value);
  if (name == "pipeline") solver.pipeline(value);
  if (name == "out") solver.out(value);
  if (name == "outlev") conduct.output_level = whole_number();
  if (name == "objno") conduct.objective_number = static_cast<std::size_t>(whole_number());
}

int solve_stub(std::vector<std::string> words) {
  std::erase(words, "-AMPL");
  std::erase(words, "-s");  // Asks for the .sol file.
  if (words.empty()) throw UsageError("the model's file is missing");
  const std::filesystem::path file = words[0].ends_with(".nl") ? words[0] : words[0] + ".nl";
  // The caller must never take an earlier run's solution for this one's.
  std::error_code absent;
  std::filesystem::remove(std::filesystem::path(file).replace_extension(".sol"), absent);

  AmplOptions options;
  if (const char* text = std::getenv("ravine_options")) add_options(words_in(text), options);
  add_options({words.begin() + 1, words.end()}, options);
  Solver solver = nl_solver(file);
  solver.set("verify.listed", std::to_string(INT32_MAX));  // Every constraint needs its dual.
  AmplConduct conduct;
  for (const auto& [name, value] : options) apply_option(name, value, solver, conduct);

  const CancelOnSignal cancel(solver);
  const Result result =
      run_watched(solver, conduct.output_level >= 2 ? Detail::iterations : Detail::progress);
  const std::string message = write_solution(file, result, conduct.objective_number);
  print(conduct.output_level >= 1 ? to_text(result) : message);
  return 0;
}

std::string in_yaml_quotes(const std::string& text) { return to_json(Value(text)); }

}  // namespace

Solver nl_solver(const std::filesystem::path& file) {
  return Solver::from_text(
      fmt::format("problem:\n  name: {}\n  model:\n    nl: {{file: {}}}\n",
                  in_yaml_quotes(file.stem()), in_yaml_quotes(file.filename())),
      file.has_parent_path() ? file.parent_path() : ".");
}

bool is_ampl_call(const std::vector<std::string>& words) {
  return words[0] == "-=" || std::ranges::find(words, "-AMPL") != words.end();
}

int answer_ampl_call(const std::vector<std::string>& words) {
  if (words[0] != "-=") return solve_stub(words);
  print(keyword_list());
  return 0;
}

}  // namespace ravine::cli

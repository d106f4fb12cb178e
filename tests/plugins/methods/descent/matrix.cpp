// Any line search goes under any method, and any method under any penalty. The plugins come from
// the installed manifests, so a new one joins without being listed.
#include <algorithm>
#include <ravine/catalog.hpp>

#include "support/local_problems.hpp"

namespace ravine::test {
namespace {

bool lists(const std::vector<std::string>& words, const std::string& word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

template <class Predicate>
std::vector<std::string> installed(Predicate is_wanted) {
  static const Catalog catalog;
  std::vector<std::string> names;
  for (const PluginInfo& plugin : catalog.plugins()) {
    if (is_wanted(plugin)) names.push_back(plugin.name);
  }
  return names;
}

bool is_line_search(const PluginInfo& plugin) { return plugin.family == "one variable"; }

bool takes_line_search(const PluginInfo& plugin) {
  return std::any_of(plugin.options.begin(), plugin.options.end(),
                     [](const OptionInfo& option) { return option.name == "line_search"; });
}

bool is_penalty(const PluginInfo& plugin) { return plugin.family == "penalties"; }

bool is_unconstrained_method(const PluginInfo& plugin) {
  const bool searches =
      plugin.family == "direct search" || plugin.family == "descent" || plugin.family == "global";
  return searches && !lists(plugin.needs, "residuals") && !lists(plugin.handles, "inequalities") &&
         !lists(plugin.handles, "constraints");
}

TEST_CASE("every line search works under every method that takes one") {
  const std::string method = GENERATE(from_range(installed(takes_line_search)));
  const std::string search = GENERATE(from_range(installed(is_line_search)));
  const std::string derivatives = GENERATE(std::string(), by_differences);
  CAPTURE(method, search, derivatives);
  // The minimum is 2, at (1, 2, 0): z is on its bound, and y has none.
  const Result result =
      solve(problem("x: {lower: -4, upper: 4, start: -2}, y: {start: 5}, z: [0, 3]",
                    "exp(x - 1) - x + (y - x - 1)^2 + (z + 1)^2 + exp(z)", derivatives),
            method + ": {line_search: " + search + "}");
  INFO(result.message);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(2, 1e-8));
}

TEST_CASE("every penalty works round every unconstrained method") {
  const std::string penalty = GENERATE(from_range(installed(is_penalty)));
  const std::string method = GENERATE(from_range(installed(is_unconstrained_method)));
  CAPTURE(penalty, method);
  // The minimum is 2, at (1, 0). Each round has a budget, as the slow methods crawl in its valley.
  const Result result = solve(problem("x: [-3, 3], y: {lower: -3, upper: 3, start: -1}",
                                      "(x - 2)^2 + (y - 1)^2", "  subject_to: [x + y <= 1]\n"),
                              penalty + ": {pipeline: {" + method + ": {budget: 5000}}}");
  INFO(result.message);
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(2, 1e-3));
}

}  // namespace
}  // namespace ravine::test

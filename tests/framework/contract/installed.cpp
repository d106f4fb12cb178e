// Every installed plugin keeps the contract. A new one joins without being listed.
#include <algorithm>
#include <ravine/contract.hpp>

#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// Methods that home in on a point, or that run one which does. Ours are held to six digits.
bool is_precise(const PluginInfo& plugin) {
  return plugin.family != "global" && plugin.family != "lipschitz";
}

/// They take only linear problems, or only discrete ones, and most of the contract's are neither.
bool is_narrow(const PluginInfo& plugin) {
  return plugin.name == "cbc" || plugin.name == "enumerate";
}

}  // namespace

TEST_CASE("every installed plugin keeps the contract") {
  const Catalog catalog;
  REQUIRE(catalog.warnings().empty());
  REQUIRE(catalog["bfgs"].installed);
  for (const PluginInfo& plugin : catalog.plugins()) {
    if (plugin.kind == "pipeline") continue;
    DYNAMIC_SECTION(plugin.name) {
      std::vector<std::string> passed;
      for (const ContractCase& one : contract_of(plugin.name)) {
        const CaseResult result = one.run();
        INFO(one.name << ": " << result.detail);
        CHECK(result.verdict != Verdict::failed);
        if (is_precise(plugin)) CHECK_FALSE(result.shortfall > 1e-6);
        if (result.verdict == Verdict::passed) passed.push_back(one.name);
      }
      // It must not get by through declining.
      CHECK_THAT(passed, Catch::VectorContains<std::string>("example"));
      const bool needs_telling = std::any_of(plugin.options.begin(), plugin.options.end(),
                                             [](const OptionInfo& o) { return o.required; });
      CHECK(passed.size() >=
            (plugin.kind == "model" || needs_telling || is_narrow(plugin) ? 6U : 18U));
    }
  }
}

}  // namespace ravine::test

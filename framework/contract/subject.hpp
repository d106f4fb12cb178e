// The plugin under test, and the ways in which a case ends.
#pragma once

#include <functional>
#include <memory>
#include <ravine/contract.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "preparation/request.hpp"
#include "registry/registry.hpp"

namespace ravine::host::contract {

/// The plugin has broken the contract.
struct Breach : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The plugin does not take the case's problem.
struct Declined : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Subject {
 public:
  /// Throws InputError.
  Subject(const std::string& name, const std::vector<std::string>& plugin_path);

  const Manifest& manifest() const { return *manifest_; }
  const PluginInfo& info() const { return manifest_->info; }
  /// Its name as YAML, with the options that it requires as its example gives them.
  std::string invocation() const;
  /// Sets `request` to run `text` where the plugin can be found.
  void prepare(Request& request, std::string text) const;

  /// A sampler ends when it has covered its ground: its `converged` claims no minimum.
  bool is_sampler() const;
  /// False where the result is about another problem, whose answer the contract cannot know.
  /// A fold of criteria is given criteria that agree, so any fold has the same minimum.
  bool seeks_minimum() const;

 private:
  Registry registry_;
  const Manifest* manifest_;
  std::vector<std::string> plugin_path_;
};

/// A case throws Breach or Declined, or else returns its shortfall, which may be NaN.
struct Case {
  std::string name;
  std::function<double(const Subject&)> run;
};

/// A case that has no shortfall.
inline Case plain_case(std::string name, void (*check)(const Subject&)) {
  return {std::move(name), [check](const Subject& subject) {
            check(subject);
            return not_a_number;
          }};
}

std::vector<Case> answer_cases();
std::vector<Case> conduct_cases();
std::vector<Case> model_cases();
std::vector<Case> claim_cases();

}  // namespace ravine::host::contract

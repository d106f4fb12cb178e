// One option, as a manifest declares it, and the check of a value against it.
#pragma once

#include <ravine/catalog.hpp>

#include "config/faults.hpp"
#include "registry/traits.hpp"

namespace ravine::host {

struct Option {
  OptionInfo info;
  Node default_value;
  // How the traits of a child pipeline's problem differ from the stage's.
  Traits removes = 0;
  Traits adds = 0;
  Traits may_add = 0;
  bool frees_constants = false;
  bool is_operational = false;  ///< Of a model: it says how calls are made, not what they answer.

  bool holds_pipelines() const { return info.type == "pipeline" || info.type == "pipelines"; }
};

/// Throws BadInput.
Option read_option(Node name, Node spec, Faults& faults);

/// Throws BadInput, naming the option, the value and the rule. Pipelines are checked elsewhere.
/// Returns the value as the plugin will see it: one item where a list is due becomes a list.
Node check_value(const Option& option, Node value, std::string_view plugin, Trees& trees);

}  // namespace ravine::host

// The policy for problems whose every call is dear.
#pragma once

#include "pipeline.hpp"
#include "traits.hpp"

namespace ravine {

/// `usual` is what the problem's class would get otherwise. It is kept, or added to, where a search
/// on models cannot help.
Value costly_policy(const Traits& traits, const Value& usual);

}  // namespace ravine

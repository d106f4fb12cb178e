// The check of a problem that a plugin made, before anything evaluates it.
#pragma once

#include <ravine/plugin.h>

#include <string>

namespace ravine::host {

/// What is wrong with a problem that a plugin made; empty if nothing is.
std::string malformation(const ravine_problem* problem);

}  // namespace ravine::host

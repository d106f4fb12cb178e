// All that a C++ program needs to embed Ravine.
#pragma once

#include <ravine/plugin.hpp>

#include "ravine/ask_tell.hpp"
#include "ravine/catalog.hpp"
#include "ravine/definition.hpp"
#include "ravine/solver.hpp"

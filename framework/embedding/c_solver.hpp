// What stands behind the C API's opaque handle.
#pragma once

#include <optional>
#include <string>

#include "embedding/c_model.hpp"
#include "ravine/ask_tell.hpp"
#include "ravine/ravine.h"
#include "ravine/solver.hpp"

struct ravine_solver {
  ravine::Solver solver;
  ravine::host::CProblem problem{};    ///< As it is being described.
  ravine::host::CProblem completed{};  ///< That of the last run.
  ravine::Observer observer{};
  /// Whether the problem was last handed to the solver to be asked; empty once it has changed.
  std::optional<bool> was_asked{};

  std::string mistake{};  ///< The first that was made in describing the problem. It stays.
  std::string error{};    ///< Of the last run.
  std::optional<ravine::AskTell> search{};
  ravine::Result result{};
  bool has_result = false;
  mutable std::string json{};  ///< Written when it is first asked for.
};

namespace ravine::host {

/// No exception crosses into C: its message goes to `message`, unless that holds one already.
template <class Action>
ravine_code guarded(std::string& message, const Action& action) noexcept {
  try {
    action();
    return RAVINE_OK;
  } catch (...) {
    if (message.empty()) message = detail::current_message();
    return RAVINE_ERROR;
  }
}

}  // namespace ravine::host

// No exception may cross the C interface of an extension.
#pragma once

#include <ravine/errors.hpp>

namespace ravine::formula {

template <class Function>
ravine_code guarded(const Function& function) noexcept {
  try {
    function();
    return RAVINE_OK;
  } catch (const Stopped&) {
    return RAVINE_STOP;
  } catch (...) {
    return RAVINE_ERROR;
  }
}

}  // namespace ravine::formula

// Floating-point traps. A search computes with infinities and NaN as a matter of course, so the
// traps of an embedding program are held while Ravine's code runs, and put back for its own.
#pragma once

#include <cfenv>
#include <optional>

namespace ravine::host {

inline bool has_traps() {
#ifdef __x86_64__
  // Some programs unmask only the SSE unit's exceptions, which fegetexcept does not look at.
  constexpr unsigned all_masked = 0x1f80;
  return (__builtin_ia32_stmxcsr() & all_masked) != all_masked;
#else
  return fegetexcept() > 0;
#endif
}

/// A program's floating-point environment. It is empty where that traps nothing, as most do.
using TrappingMode = std::optional<std::fenv_t>;

/// Nothing traps while it lives. The exceptions raised meanwhile are then forgotten.
class HeldTraps {
 public:
  HeldTraps() {
    if (has_traps()) std::feholdexcept(&before_.emplace());
  }
  /// Also notes the mode in `callers`, for the program's callbacks.
  explicit HeldTraps(TrappingMode& callers) : HeldTraps() { callers = before_; }
  HeldTraps(const HeldTraps&) = delete;
  ~HeldTraps() {
    if (before_) std::fesetenv(&*before_);
  }

 private:
  TrappingMode before_;
};

/// While it lives, the program's own mode is back, on whichever thread this is.
class CallersTraps {
 public:
  explicit CallersTraps(const TrappingMode& callers) {
    if (!callers) return;
    std::fegetenv(&held_.emplace());
    std::fesetenv(&*callers);
  }
  CallersTraps(const CallersTraps&) = delete;
  ~CallersTraps() {
    if (held_) std::fesetenv(&*held_);
  }

 private:
  std::optional<std::fenv_t> held_;
};

}  // namespace ravine::host

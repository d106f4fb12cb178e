// The gate of a problem that a stage made. Its calls cost what they ask of the problem beneath.
#pragma once

#include <string_view>

#include "evaluation/gate.hpp"

namespace ravine::host {

class ChildGate final : public Gate {
 public:
  /// A problem that offers the host's own extension passes on blindly all those of the problem
  /// beneath it, so none of them is believed.
  ChildGate(RunState& run, const ravine_problem& made, std::string_view maker)
      : Gate(run, shape_of(made), gate_of(made) == nullptr ? &made : nullptr),
        made_(made),
        maker_(maker) {}

 private:
  ravine_code fetch(const ravine_batch& batch) override;
  ravine_code call(ravine_batch stretch);

  const ravine_problem& made_;
  std::string_view maker_;
  LastWord why_;
};

}  // namespace ravine::host

// How much this process can hold, so that a size beyond it is refused and does not end in a kill.
#pragma once

namespace ravine::host {

/// In bytes: the least of the machine's memory, its container's limit and the process's own.
double memory_limit();

}  // namespace ravine::host

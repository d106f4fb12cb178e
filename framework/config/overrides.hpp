// `--set key.path=value`.
#pragma once

#include <string>

#include "config/documents.hpp"

namespace ravine::host {

/// A copy of `root` with the YAML `value` at `path`. Each part of the path is a key of a map, or,
/// in a list, a position from 1 or a stage's name.
Node with_setting(Documents& documents, Node root, const std::string& path,
                  const std::string& value);

/// A copy of `map` with `value` under `key`, which is added at the end if it is new.
Node with_entry(Trees& trees, Node map, Node key, Node value);

}  // namespace ravine::host

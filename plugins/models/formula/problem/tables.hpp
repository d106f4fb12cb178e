// Reads `tables`, whose columns are vectors of constants: `obs.w` is the column `w` of `obs`.
#pragma once

#include "problem/reader.hpp"

namespace ravine::formula {

/// A table is read when a formula first names it, so its `where` may use the constants above, and
/// those below may use the table. Comes before the definitions.
void declare_tables(Reader& reader);

}  // namespace ravine::formula

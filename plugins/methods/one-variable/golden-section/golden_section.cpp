// The golden section search.
//
// Two points cut the interval in the ratio τ = 1.618…, one from each end. The part beyond the
// higher point is discarded, and the lower point then cuts what is left in the same ratio. So each
// step needs one new point, and N points leave τ^(1 - N) of the interval.
//
// The new point is placed from the interval's ends. Mirroring the old one, as many listings do,
// multiplies its rounding error at each step until the points change places.
#include "numerics/one_variable/golden_section.hpp"

#include <ravine/plugin.hpp>

namespace ravine::one_variable {
namespace {

Ending golden_section(Stage& stage) { return minimize(stage, narrow_by_golden_section); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("golden-section", ravine::one_variable::golden_section)

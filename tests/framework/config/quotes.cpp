// A quote that is not closed must not swallow the lines after it.
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const std::string before_quote = "problem:\n  variables: {x: [0, 5]}\n  minimize: (x - 1)^2\n";

}  // namespace

TEST_CASE("an unclosed quote is refused at its place") {
  const auto [rest, place] = GENERATE(table<std::string, std::string>(
      {{"  name: \"my run\n  subject_to: [x >= 3]\n", ":4:9"},
       {"  name: 'my run\n  subject_to: [x >= 3]\n", ":4:9"},
       {"  name: \"my run\n  subject_to: [x >= 3]", ":4:9"},
       {"  name: 'it''\n  subject_to: [x >= 3]\n", ":4:9"},
       {"  name: \"C:\\\"\n  subject_to: [x >= 3]\n", ":4:9"},
       {"  name: &n \"my run\n  subject_to: [x >= 3]\n", ":4:12"},
       {"  name: \"my run\n  subject_to: [x >= 3]  # 3\"\n", ":4:9"},
       {"  name: \"my run\n  subject_to: [\"x >= 3\"]\n", ":4:9"},
       {"  subject_to:\n    - \"x >= 2\n    - x >= 3\"\n", ":5:7"},
       {"  subject_to: [\"x >= 2, x >= 3]\nseed: 1\n", ":4:16"}}));
  CAPTURE(rest);
  CHECK_THAT(refusal(before_quote + rest),
             Catch::Contains("this quote is not closed") && Catch::Contains(place));
}

TEST_CASE("quoted text may go on over lines, and a quote within text is a character") {
  const std::string rest =
      GENERATE("  name: \"my run\n    of note: x\"\n", "  name: \"my\n  run\"\n",
               "  name: a 5\" pipe  # it's\n", "  name: |\n    \"my run\n");
  CAPTURE(rest);
  CHECK_THAT(solve(before_quote + rest + "  subject_to: [x >= 3]\n").x[0], near(3, 1e-5));
}

}  // namespace ravine::test

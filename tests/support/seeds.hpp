// A random method must pass its test on more than one lucky stream.
#pragma once

#include <catch2/catch.hpp>
#include <string>

namespace ravine::test {

/// Makes the test that calls it run once for each of three seeds.
inline int each_seed() {
  const int seed = GENERATE(1, 2, 3);
  UNSCOPED_INFO("seed " << seed);
  return seed;
}

/// A run file's text, with each of those seeds.
inline std::string seeded(const std::string& yaml) {
  return "seed: " + std::to_string(each_seed()) + '\n' + yaml;
}

}  // namespace ravine::test

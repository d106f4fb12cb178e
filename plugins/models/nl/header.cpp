#include "header.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

namespace ravine::nl {
namespace {

/// A line's counts. Those that an older writer leaves out are 0.
using Counts = std::array<std::size_t, 6>;

/// `refusals` names the feature behind each count that must be 0.
Counts read_counts(Scanner& in, std::size_t required,
                   const std::array<const char*, 6>& refusals = {}) {
  const std::vector<double> numbers = in.numbers_in_line();
  if (in.at_end()) in.reject_as_torn();
  if (numbers.size() < required)
    in.reject("this line of the header needs " + std::to_string(required) + " counts");
  Counts counts{};
  for (std::size_t k = 0; k < std::min(numbers.size(), counts.size()); ++k) {
    if (numbers[k] < 0 || numbers[k] > INT32_MAX || numbers[k] != std::floor(numbers[k]))
      in.reject("expected a count");
    counts[k] = static_cast<std::size_t>(numbers[k]);
    if (counts[k] > 0 && refusals[k] != nullptr) in.refuse(refusals[k]);
  }
  in.end_line();
  return counts;
}

/// The variables come in four groups, and the integers of each group stand last in it: those that
/// are nonlinear in constraints and objectives, in constraints alone, in objectives alone, and in
/// neither.
std::vector<bool> find_integers(const Scanner& in, std::size_t n, const Counts& nonlinear,
                                const Counts& discrete) {
  const std::array ends{nonlinear[2], nonlinear[0], std::max(nonlinear[0], nonlinear[1]), n};
  const std::array integers{discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]};
  std::vector<bool> is_integer(n);
  for (std::size_t group = 0, begin = 0; group < ends.size(); begin = ends[group++]) {
    if (ends[group] > n || begin + integers[group] > ends[group])
      in.reject("the header's counts of variables contradict each other");
    for (std::size_t k = 1; k <= integers[group]; ++k) is_integer[ends[group] - k] = true;
  }
  return is_integer;
}

bool is_other_byte_order(const Scanner& in, std::size_t arithmetic) {
  constexpr std::size_t unstated = 0, little_endian = 1, big_endian = 2;
  if (arithmetic > big_endian) in.refuse("binary numbers that are not IEEE's");
  return arithmetic != unstated &&
         (arithmetic == little_endian) != (std::endian::native == std::endian::little);
}

}  // namespace

Header read_header(Scanner& in) {
  const char form = in.letter();
  if (form != 'g' && form != 'b')
    in.reject("this is no .nl file, which would begin with `g` for text or `b` for binary");
  in.end_line();

  const Counts sizes = read_counts(in, 3, {{{}, {}, {}, {}, {}, "logical constraints"}});
  read_counts(in, 2, {{{}, {}, "complementarity constraints", "complementarity constraints"}});
  read_counts(in, 2);  // Network constraints are ordinary ones to us.
  const Counts nonlinear = read_counts(in, 2);
  const Counts features = read_counts(in, 2);
  const Counts discrete = read_counts(in, 2);
  const Counts entries = read_counts(in, 2);
  read_counts(in, 2);  // The lengths of the longest names.
  const Counts defined = read_counts(in, 5);

  Header header{.variables = sizes[0],
                .constraints = sizes[1],
                .objectives = sizes[2],
                .defined_variables = std::accumulate(defined.begin(), defined.end(), std::size_t{}),
                .jacobian_entries = entries[0],
                .gradient_entries = entries[1],
                .is_integer = {}};
  // Each takes a byte at the least, so a false count cannot make us take much memory.
  if (header.variables + header.constraints + header.objectives + header.defined_variables >
      in.bytes_left())
    in.reject_as_torn();
  header.is_integer = find_integers(in, header.variables, nonlinear, discrete);
  if (form == 'b') in.turn_binary(is_other_byte_order(in, features[2]));
  return header;
}

}  // namespace ravine::nl

// Tells headings from other lines, and finds the wanted columns among them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "table/records.hpp"

namespace ravine::formula {

/// A column, by its heading, or else by its place from 0.
struct Wanted {
  std::string heading;
  std::optional<std::size_t> place{};
};

/// For each wanted column, the places that fit it best. All is well where there is just one.
using Places = std::vector<std::vector<std::size_t>>;

/// A rule, or units in brackets, between the header and the data.
bool is_ornament(const Record& record);
/// Begins as a word or a unit does, and not as a number with a slip in it, or as `<0.1`.
bool is_wordy(std::string_view field);
bool holds_number(const Record& record);

/// The name that a heading answers to: `Flow_rate` for "Flow rate (l/s)".
std::string name_in(std::string_view heading);
std::vector<std::string> headings_of(const Record& header, Separator separator);
/// Gives headings to the wanted columns: first those written just so, then those that differ in
/// spaces and units, then in case. A heading that is taken is not offered again more loosely.
Places match(const std::vector<std::string>& headings, const std::vector<Wanted>& wanted);
std::size_t count_found(const Places& places);

}  // namespace ravine::formula

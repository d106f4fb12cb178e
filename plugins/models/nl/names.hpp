// The names of variables and constraints, from the .col and .row files beside an .nl file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <ravine/setup.hpp>
#include <span>
#include <string>
#include <vector>

namespace ravine::nl {

/// One name from each of the file's first `count` lines, which `spare` others may follow. Without
/// such a file they are AMPL's own: `generic[1]`, `generic[2]` and so on.
std::vector<std::string> read_names(const Setup& setup, const std::filesystem::path& file,
                                    std::size_t count, std::size_t spare, const char* generic);

/// A place for each name, such that the entries of a vector stand together and in order. The file
/// scatters them, because it sorts the variables by how they are used.
std::vector<std::size_t> places_by_vector(std::span<const std::string> names);

}  // namespace ravine::nl

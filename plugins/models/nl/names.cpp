#include "names.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <ravine/text.hpp>
#include <unordered_map>
#include <unordered_set>

namespace ravine::nl {
namespace {

bool are_distinct(std::span<const std::string> names) {
  std::unordered_set<std::string_view> seen{""};
  return std::ranges::all_of(names, [&](const auto& name) { return seen.insert(name).second; });
}

}  // namespace

std::vector<std::string> read_names(const Setup& setup, const std::filesystem::path& file,
                                    std::size_t count, std::size_t spare, const char* generic) {
  std::vector<std::string> names;
  if (std::ifstream lines(file); lines) {
    for (std::string line; std::getline(lines, line);)
      names.push_back(line.substr(0, line.find('\r')));
    const bool fits = names.size() >= count && names.size() <= count + spare;
    names.resize(count);
    if (fits && are_distinct(names)) return names;
    setup.warn(file.filename().string() + " does not hold " + std::to_string(count) +
               " different names, so it belongs to another model and is not used");
  }
  names.resize(count);
  for (std::size_t i = 0; i < count; ++i)
    names[i] = std::string(generic) + '[' + std::to_string(i + 1) + ']';
  return names;
}

std::vector<std::size_t> places_by_vector(std::span<const std::string> names) {
  // Where the vector first appears, and the index if that is one number.
  std::vector<std::pair<std::size_t, double>> keys;
  std::unordered_map<std::string_view, std::size_t> first_of;
  for (const std::string_view name : names) {
    const std::size_t bracket = std::min(name.find('['), name.size() - 1);
    const std::string_view index = name.substr(bracket + 1, name.size() - bracket - 2);
    const double number = parse_number(index).value_or(0);
    keys.emplace_back(first_of.emplace(name.substr(0, bracket + 1), keys.size()).first->second,
                      std::isnan(number) ? 0 : number);
  }
  std::vector<std::size_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return keys[i]; });
  std::vector<std::size_t> places(names.size());
  for (std::size_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

}  // namespace ravine::nl

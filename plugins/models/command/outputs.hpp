// Finding a named output in what the program wrote.
#pragma once

#include <algorithm>
#include <functional>
#include <ravine/node.hpp>
#include <span>
#include <string>
#include <string_view>

namespace ravine::command {

struct Output {
  /// Of the numbers that `read` fills. A curve `c` is the two vectors `c` and `c_grid`.
  std::vector<std::string> number_names() const;
  std::size_t count() const { return std::max<std::size_t>(size, 1) * (is_curve ? 2 : 1); }

  std::string name;
  std::string file;      ///< In the call's folder.
  std::size_t size = 0;  ///< Of a vector; 0 for one number.
  bool is_curve = false;
  /// Throws std::runtime_error, with what went wrong.
  std::function<void(std::string_view text, std::span<double> numbers)> read{};
};

/// Throws BadInput.
Output read_output(Node name, Node spec);

/// Throws BadInput unless the node is a relative path that stays within the call's folder.
std::string name_within_folder(Node node);

}  // namespace ravine::command

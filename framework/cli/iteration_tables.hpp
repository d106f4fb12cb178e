// Each stage's iterations as a textbook prints them, with nested stages indented.
#pragma once

#include <map>
#include <ravine/observer.hpp>
#include <string>

namespace ravine::cli {

/// Each function returns the lines to print, with no line end after the last; perhaps none.
class IterationTables {
 public:
  std::string begin(const StagePlace& place);
  std::string row(const Iteration& iteration);
  std::string end(const StagePlace& place, const Ending& ending);

 private:
  struct Open {
    std::string title;
    std::size_t depth = 0;
    std::uint64_t parent = 0;
    bool is_shown = false;
    std::map<std::string, int> children{};  ///< How many runs of each name it has begun.
  };

  /// Its title, after those of the stages around it that have not been shown yet.
  std::string titles(std::uint64_t run);

  std::map<std::uint64_t, Open> open_;
  std::uint64_t last_run_ = 0;
  std::string last_heading_;
};

}  // namespace ravine::cli

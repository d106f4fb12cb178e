// Running the program once.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace ravine::command {

inline constexpr const char* output_file = "stdout.txt";
inline constexpr const char* error_file = "stderr.txt";

struct Launch {
  std::vector<std::string> words;        ///< The first is the program's whole path.
  std::vector<std::string> environment;  ///< Each as NAME=value.
  std::filesystem::path folder;
  std::string input;  ///< A file in the folder, or nothing.
  double timeout;
  double grace;  ///< Seconds between SIGTERM and SIGKILL.
};

struct Exit {
  int code = 0;
  std::string failure{};  ///< Empty if it ended by itself, with a code.
  double seconds = 0;
};

/// Returns when no process of it is left. Throws Stopped once `stopping` says so, and Broken if
/// the program cannot be started.
Exit run_program(const Launch& launch, const std::function<bool()>& stopping);

/// The host's environment, without what would make a program take itself for a part of our MPI job.
std::vector<std::string> inherited_environment();

}  // namespace ravine::command

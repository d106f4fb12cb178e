// All that a Solver was told.
#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <ravine/model.hpp>
#include <ravine/observer.hpp>
#include <string>
#include <utility>
#include <vector>

#include "evaluation/traps.hpp"
#include "preparation/thrown.hpp"

namespace ravine::host {

struct Request {
  std::filesystem::path file;  ///< The run file. If there is none, `text` is.
  std::string text;
  std::filesystem::path folder;
  std::optional<Model> model;

  std::optional<std::string> pipeline;
  std::vector<std::pair<std::string, std::string>> settings;
  std::vector<std::string> plugin_path;
  std::vector<std::pair<std::string, const ravine_plugin*>> plugins;
  std::filesystem::path out;  ///< The run folder.
  std::filesystem::path reuse;
  bool resumes = false;
  Observer observer;
  bool is_asked = false;      ///< An AskTell has a search under way.
  TrappingMode callers_mode;  ///< When the program last called the solver.
  Thrown thrown;
  std::atomic<bool> cancelled = false;
};

}  // namespace ravine::host

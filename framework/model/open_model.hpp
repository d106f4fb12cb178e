// One model plugin, opened: the host's side of ravine_setup.
#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <ravine/shape.hpp>
#include <string>
#include <vector>

#include "config/documents.hpp"
#include "config/run_file.hpp"
#include "evaluation/messages.hpp"
#include "pipeline/plan.hpp"

namespace ravine::host {

/// What a model may use of the run that opens it.
struct ModelServices {
  const RunFile& file;
  Documents& documents;
  Messages& messages;
  std::function<bool()> stopping;
  std::string run_folder{};
  std::string value_dependencies{};
  std::vector<std::filesystem::path> dependencies{};  ///< The files that the values depend on.
};

class OpenModel {
 public:
  /// What is wrong goes to the documents' faults.
  OpenModel(const PlannedStage& model, std::vector<Variable> variables, ModelServices& services);
  OpenModel(const OpenModel&) = delete;
  ~OpenModel();

  /// Null if the plugin refused to open.
  const ravine_problem* problem() const { return problem_; }

 private:
  struct Setup : ravine_setup {
    OpenModel* model;
  };
  static OpenModel& of(const ravine_setup* setup) {
    return *static_cast<const Setup*>(setup)->model;
  }
  void fill_setup(Node options);
  const char* read_text(Node path, const char* encoding, std::size_t* length);

  const ravine_plugin& plugin_;
  Node name_;
  ModelServices& services_;
  detail::ShapeArrays variables_;
  std::string folder_;
  Setup setup_{};
  std::deque<std::string> texts_;
  const ravine_problem* problem_ = nullptr;
};

}  // namespace ravine::host

#include "model/open_model.hpp"

#include <fmt/format.h>
#include <ravine/workspace.h>

#include "config/limits.hpp"
#include "config/text_file.hpp"
#include "evaluation/malformation.hpp"

namespace ravine::host {
namespace {

Shape shape_with(std::vector<Variable> variables) {
  Shape shape;
  shape.variables = std::move(variables);
  return shape;
}

}  // namespace

OpenModel::OpenModel(const PlannedStage& model, std::vector<Variable> variables,
                     ModelServices& services)
    : plugin_(*model.plugin),
      name_(model.name),
      services_(services),
      variables_(shape_with(std::move(variables))),
      folder_(std::filesystem::absolute(services.file.folder / ".").lexically_normal().string()) {
  fill_setup(model.options);
  Faults& faults = services.documents.faults;
  const std::size_t before = faults.count();
  problem_ = plugin_.open(&setup_);
  texts_.clear();
  if (const std::string fault = malformation(problem_);
      !fault.empty() && faults.count() == before) {
    faults.add(name_, fmt::format("the model `{}` {}", name_.text(),
                                  problem_ != nullptr ? "made a problem that " + fault
                                                      : "could not be opened"));
  }
  if (problem_ != nullptr && faults.count() > before)
    plugin_.close(std::exchange(problem_, nullptr));
}

OpenModel::~OpenModel() {
  if (problem_ != nullptr) plugin_.close(problem_);
}

void OpenModel::fill_setup(Node options) {
  setup_.size = sizeof(ravine_setup);
  setup_.model = this;
  setup_.options = options.raw();
  setup_.problem = services_.file.problem.raw();
  setup_.variables = &variables_.raw();
  setup_.folder = folder_.c_str();
  setup_.seed = services_.file.seed;
  setup_.complain = [](const ravine_setup* setup, const ravine_node* where, std::size_t offset,
                       const char* text) noexcept {
    OpenModel& model = of(setup);
    model.services_.documents.faults.add(where != nullptr ? Node(where) : model.name_, text,
                                         where != nullptr ? offset : 0);
  };
  setup_.complain_in_file = [](const ravine_setup* setup, const char* path, std::size_t line,
                               std::size_t column, const char* text) noexcept {
    const ModelServices& services = of(setup).services_;
    services.documents.faults.add(
        Fault{(services.file.folder / path).lexically_normal().string(), line, column, text});
  };
  setup_.read_text = [](const ravine_setup* setup, const ravine_node* path, const char* encoding,
                        std::size_t* length) noexcept {
    return of(setup).read_text(Node(path), encoding, length);
  };
  setup_.depend = [](const ravine_setup* setup, const char* path) noexcept {
    ModelServices& services = of(setup).services_;
    services.dependencies.push_back(services.file.folder / path);
  };
  setup_.log = [](const ravine_setup* setup, std::int32_t level, const char* text) noexcept {
    of(setup).services_.messages.log_from_plugin(level, text);
  };
  setup_.stopping = [](const ravine_setup* setup) noexcept -> std::int32_t {
    return of(setup).services_.stopping() ? 1 : 0;
  };
  setup_.extension = [](const ravine_setup*, const char* name,
                        std::uint32_t revision) noexcept -> const void* {
    static constexpr ravine_workspace workspace{
        [](const ravine_setup* setup) noexcept {
          const std::string& folder = of(setup).services_.run_folder;
          return folder.empty() ? nullptr : folder.c_str();
        },
        [](const ravine_setup* setup, const char* key, const char* value) noexcept {
          of(setup).services_.value_dependencies += fmt::format("{} = {}\n", key, value);
        }};
    return std::string_view(name) == RAVINE_WORKSPACE && revision == RAVINE_WORKSPACE_REVISION
               ? &workspace
               : nullptr;
  };
}

const char* OpenModel::read_text(Node path, const char* encoding, std::size_t* length) {
  Faults& faults = services_.documents.faults;
  std::filesystem::path file;
  if (!faults.guard(name_,
                    [&] { file = services_.file.folder / host::read_text(path, "a file's name"); }))
    return nullptr;
  try {
    const std::string& text =
        texts_.emplace_back(decode_text(read_bytes(file, limits::data_file_bytes), encoding));
    services_.dependencies.push_back(file);
    if (length != nullptr) *length = text.size();
    return text.c_str();
  } catch (const std::exception& error) {
    faults.add(
        path,
        fmt::format("cannot read {}: {}{}", file.string(), error.what(),
                    std::filesystem::exists(file) ? "" : "; a path is relative to the run file"));
    return nullptr;
  }
}

}  // namespace ravine::host

#include "ravine/solver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/words.hpp"
#include "embedding/execute_run.hpp"
#include "folder/provenance.hpp"
#include "folder/run_folder.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine {
namespace {

using host::counted;

std::string describe_problem(const Shape& shape) {
  const auto count = [&](auto test) {
    return static_cast<std::size_t>(
        std::count_if(shape.variables.begin(), shape.variables.end(), test));
  };
  const std::size_t discrete =
      count([](const Variable& v) { return v.integer || !v.values.empty(); });
  const std::size_t fixed = count([](const Variable& v) { return v.lower == v.upper; });
  std::string text = counted(shape.variables.size(), "variable");
  if (discrete > 0) text += fmt::format(" ({} discrete)", discrete);
  if (fixed > 0) text += fmt::format(" ({} fixed)", fixed);
  if (shape.residual_count > 0) {
    const char* noun = (shape.flags & RAVINE_EQUATIONS) != 0 ? "equation"
                       : (shape.flags & RAVINE_FIT) != 0     ? "data row"
                                                             : "residual";
    text += ", " + counted(shape.residual_count, noun);
  }
  if (!shape.criteria.empty()) text += fmt::format(", {} criteria", shape.criteria.size());
  if (!shape.constraints.empty()) text += ", " + counted(shape.constraints.size(), "constraint");
  return text + ((shape.flags & RAVINE_GRADIENTS) != 0 ? ", exact derivatives"
                                                       : ", derivatives by differences");
}

/// Makes one of the program's functions run with the program's floating-point traps.
template <class Answer, class... Arguments>
void give_mode(std::function<Answer(Arguments...)>& function, const host::TrappingMode& mode) {
  if (!function) return;
  function = [own = std::move(function), &mode](Arguments... arguments) {
    const host::CallersTraps traps(mode);
    return own(arguments...);
  };
}

}  // namespace

host::Request& host::Request::of(Solver& solver) { return *solver.request_; }

Solver::Solver() : request_(std::make_unique<host::Request>()) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Solver::Solver(Model model) : Solver(from_text("problem: {}")) {
  request_->model = std::move(model);
}

Solver Solver::from_file(const std::string& path) {
  Solver solver;
  solver.request_->file = path;
  solver.request_->folder = solver.request_->file.parent_path();
  return solver;
}

Solver Solver::from_text(std::string yaml, const std::string& folder) {
  Solver solver;
  solver.request_->text = std::move(yaml);
  solver.request_->folder = folder;
  return solver;
}

Solver Solver::resume(const std::string& folder) {
  const host::Provenance provenance = host::read_provenance(folder);
  Solver solver = from_file(std::filesystem::path(folder) / host::file_name::run);
  host::Request& request = *solver.request_;
  request.folder = provenance.base;
  request.out = folder;
  request.resumes = true;
  if (std::filesystem::exists(provenance.reused)) request.reuse = provenance.reused;
  return solver;
}

Solver& Solver::pipeline(std::string pipeline) {
  request_->pipeline = std::move(pipeline);
  return *this;
}

Solver& Solver::set(std::string key, std::string value) {
  if (key == "seed") request_->seed.reset();
  // So that a solver which is set before each run does not gather settings without end.
  auto& settings = request_->settings;
  const auto is_within = [&](const auto& other) { return other.first.starts_with(key); };
  const auto last = std::find_if(settings.rbegin(), settings.rend(), is_within);
  if (last != settings.rend() && last->first == key) settings.erase(std::next(last).base());
  settings.emplace_back(std::move(key), std::move(value));
  return *this;
}

Solver& Solver::budget(std::int64_t evaluations) {
  return set("budget.evaluations", std::to_string(evaluations));
}
Solver& Solver::seed(std::uint64_t seed) {
  request_->seed = seed;
  return *this;
}

Solver& Solver::workers(std::size_t count) { return set("workers", std::to_string(count)); }

Solver& Solver::start(Values x) {
  request_->amendments.start.assign(x.begin(), x.end());
  return *this;
}

Solver& Solver::bounds(Values lower, Values upper) {
  request_->amendments.lower.assign(lower.begin(), lower.end());
  request_->amendments.upper.assign(upper.begin(), upper.end());
  return *this;
}

Solver& Solver::out(const std::string& folder) {
  request_->out = folder;
  if (std::exchange(request_->resumes_if_kept, false)) request_->resumes = false;
  return *this;
}

Solver& Solver::out_or_resume(const std::string& folder) {
  request_->out = folder;
  request_->resumes_if_kept = !folder.empty();
  return *this;
}

Solver& Solver::reuse(const std::string& folder) {
  request_->reuse = folder;
  return *this;
}

Solver& Solver::plugin_path(const std::string& folder) {
  request_->plugin_path.push_back(folder);
  request_->plugin_set = host::fresh_number();
  return *this;
}

Solver& Solver::add_plugin(std::string manifest, const ravine_plugin& plugin) {
  request_->plugins.emplace_back(std::move(manifest), &plugin);
  request_->plugin_set = host::fresh_number();
  return *this;
}

Solver& Solver::observe(Observer observer) {
  const host::TrappingMode& mode = request_->callers_mode;
  give_mode(observer.on_progress, mode);
  give_mode(observer.on_iteration, mode);
  give_mode(observer.on_stage_start, mode);
  give_mode(observer.on_stage_end, mode);
  give_mode(observer.on_log, mode);
  request_->observer = std::move(observer);
  return *this;
}

Review Solver::check(bool load_outside) const {
  const host::HeldTraps held(request_->callers_mode);
  const host::PreparedRun prepared(*request_, load_outside);
  return {prepared.file.name,
          prepared.problem->is_open() ? describe_problem(prepared.problem->shape())
                                      : "its model was not loaded",
          prepared.describe_pipeline(), prepared.messages.finish()};
}

Result Solver::evaluate_start() {
  const host::HeldTraps held(request_->callers_mode);
  host::PreparedRun prepared(*request_, true);
  return host::evaluate_start(prepared);
}

Result Solver::run() {
  if (request_->is_asked) throw std::logic_error("this solver is being asked; finish that first");
  const host::HeldTraps held(request_->callers_mode);
  host::PreparedRun prepared(*request_, true, true);
  return host::execute_run(prepared);
}

void Solver::cancel() noexcept { request_->cancelled = true; }

}  // namespace ravine

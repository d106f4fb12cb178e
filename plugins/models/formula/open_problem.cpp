#include "open_problem.hpp"

#include <memory>
#include <ravine/plugin.hpp>
#include <string_view>

namespace ravine::formula {
namespace {

const OpenProblem& opened(const ravine_problem* problem) {
  return *static_cast<const OpenProblem*>(problem);
}

template <class Function>
ravine_code guarded(const Function& function) noexcept {
  try {
    function();
    return RAVINE_OK;
  } catch (...) {
    return RAVINE_ERROR;
  }
}

}  // namespace

OpenProblem::OpenProblem(Model model, const FitSides* sides)
    : ravine_problem(*model.raw()), model_(std::move(model)), sides_(sides) {
  if (sides == nullptr) return;
  fit_ = sides->description();
  fit_.observe = [](const ravine_problem* problem, const double* x, double* observed) {
    return guarded([&] { opened(problem).sides_->observe(x, observed); });
  };
  fit_.predict = [](const ravine_problem* problem, const double* x, std::size_t rows,
                    const double* const* predictors, double* fitted) {
    return guarded([&] { opened(problem).sides_->predict(x, rows, predictors, fitted); });
  };
  extension = [](const ravine_problem* problem, const char* name,
                 std::uint32_t revision) -> const void* {
    const bool is_offered =
        name == std::string_view(RAVINE_FIT_SIDES) && revision == RAVINE_FIT_SIDES_REVISION;
    return is_offered ? &opened(problem).fit_ : nullptr;
  };
}

const ravine_problem* open_for_host(OpenProblem (*open)(const Setup&), const ravine_setup* setup) {
  std::unique_ptr<OpenProblem> problem;
  const auto open_and_hold = [&](const Setup& given) {
    problem = std::make_unique<OpenProblem>(open(given));
    return problem->model();
  };
  delete static_cast<const detail::OpenModel*>(detail::open_model(open_and_hold, setup));
  return problem.release();
}

}  // namespace ravine::formula

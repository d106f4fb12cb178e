#include "open_problem.hpp"

#include <memory>
#include <ravine/plugin.hpp>

namespace ravine::formula {

OpenProblem::OpenProblem(Model model, Extensions extensions)
    : ravine_problem(*model.raw()), model_(std::move(model)), extensions_(std::move(extensions)) {
  extension = [](const ravine_problem* problem, const char* name,
                 std::uint32_t revision) -> const void* {
    const auto& self = *static_cast<const OpenProblem*>(problem);
    if (const void* own = self.extensions_(name, revision)) return own;
    const ravine_problem* inner = self.model_.raw();
    return inner->extension != nullptr ? inner->extension(inner, name, revision) : nullptr;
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

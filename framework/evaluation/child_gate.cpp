#include "evaluation/child_gate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "evaluation/fiber.hpp"

namespace ravine::host {

ravine_code ChildGate::fetch(const ravine_batch& batch) {
  Scope& scope = *run_.current;
  for (std::size_t first = 0; first < batch.count;) {
    if (batch.status[first] != RAVINE_POINT_OK) {
      ++first;
      continue;
    }
    // A batch that the budget cuts short is lost as a whole, so what fits goes first.
    const auto affordable = static_cast<std::size_t>(std::max<std::int64_t>(scope.allowance(), 1));
    std::size_t count = 1;
    while (count < affordable && first + count < batch.count &&
           batch.status[first + count] == RAVINE_POINT_OK)
      ++count;

    const std::int64_t spent = scope.spent;
    const ravine_code code = call(slice(batch, layout(), first, count));
    if (code != RAVINE_OK) {
      if (code != RAVINE_STOP || scope.stopped() == nullptr)
        run_.fail(fmt::format("`{}` broke: {}", maker_, why_.text()));
      return RAVINE_STOP;
    }
    if (scope.spent == spent) RunState::note_idle(scope, 1);
    for (const std::size_t end = first + count; first < end; ++first) {
      if (!judge_values(batch, first)) continue;
      judge_derivatives(batch, first);
      record(scope, batch, first);
    }
  }
  return RAVINE_OK;
}

ravine_code ChildGate::call(ravine_batch stretch) {
  stretch.size = size_in_use(stretch);
  stretch.flags = passed_flags(stretch);
  stretch.why = why_.sink();
  if (run_.fiber == nullptr || (made_.flags & RAVINE_CONCURRENT) != 0)
    return made_.evaluate(&made_, &stretch);

  // Another child is suspended inside this problem: wait for it to come out.
  std::vector<const void*>& busy = run_.busy;
  while (std::find(busy.begin(), busy.end(), &made_) != busy.end()) {
    if (run_.current->stopped() != nullptr) return RAVINE_STOP;
    run_.fiber->await({}, nullptr);
  }
  busy.push_back(&made_);
  const ravine_code code = made_.evaluate(&made_, &stretch);
  std::erase(busy, &made_);
  return code;
}

}  // namespace ravine::host

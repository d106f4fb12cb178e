// Reading a run folder, finished or not.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ravine/export.hpp"
#include "ravine/input_error.hpp"

namespace ravine {

struct KeptEvaluation {
  std::int64_t number = 0;  ///< From 1.
  std::int64_t cost = 0;    ///< Of the run so far.
  std::string_view stage;
  bool failed = false;   ///< It then has only its `x`.
  double objective = 0;  ///< In the user's sign.
  double violation = 0;
  std::span<const double> x;
  std::span<const double> constraints;  ///< Each holds where it is <= 0, or == 0.
  std::span<const double> outputs;
};

/// Changes nothing in the folder, and loads no plugin. Throws InputError.
class RAVINE_API KeptRun {
 public:
  explicit KeptRun(std::string folder);

  const std::vector<std::string>& variables() const { return variables_; }
  const std::vector<std::string>& constraints() const { return constraints_; }
  const std::vector<std::string>& outputs() const { return outputs_; }

  /// In order. Returns false if the journal is torn, after those that are whole.
  bool for_each_evaluation(const std::function<void(const KeptEvaluation&)>& take) const;

 private:
  std::string folder_;
  std::vector<std::string> variables_;
  std::vector<std::string> constraints_;
  std::vector<std::string> outputs_;
};

}  // namespace ravine

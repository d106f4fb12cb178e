// Single steps of CVODE's backward differentiation formulas, which suit stiff equations too.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>

namespace ravine::formula {

/// The unknowns come in blocks that all have the states' Jacobian, as sensitivities do, so Newton's
/// method factors only that (Maly and Petzold's simultaneous corrector, 1996).
class Stepper {
 public:
  using Unknowns = std::span<const double>;
  using AddEntry = std::function<void(std::size_t row, std::size_t column, double value)>;

  /// Its functions are called from C, and must not throw.
  class Problem {
   public:
    virtual ~Problem() = default;
    /// False if they have no value, which makes the step shorter.
    virtual bool rates(double time, Unknowns y, std::span<double> rates) = 0;
    virtual void jacobian(double time, Unknowns y, const AddEntry& add) = 0;
    /// The inverse of the error that a step may make in each unknown.
    virtual void weights(Unknowns y, std::span<double> weights) = 0;
  };

  struct Sizes {
    std::size_t states;
    std::size_t blocks;
    std::size_t bandwidth;  ///< No entry of the Jacobian is further from the diagonal.
  };

  Stepper(Problem& problem, Sizes sizes);
  ~Stepper();

  /// Starts anew at the time 0. No step will pass `end`.
  void restart(Unknowns y, double end);
  /// False if no step could be made.
  bool step(double longest);

  double time() const;
  Unknowns unknowns() const;
  /// Of the last step's polynomial.
  int degree() const;
  /// The length of the step that is being tried.
  double step_size() const;
  /// At a time within the last step. Valid until the next call.
  Unknowns interpolate(double time);

 private:
  struct Cvode;
  std::unique_ptr<Cvode> cvode_;
};

}  // namespace ravine::formula

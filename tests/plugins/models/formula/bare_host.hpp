// Opens the formula model with no gate before it, so that a test sees what the model itself gives:
// no cache, no differences in place of a bad derivative.
#pragma once

#include <ravine/plugin.hpp>
#include <ravine/value.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ravine::test {

class BareModel {
 public:
  struct Complaint {
    std::string message;
    std::size_t line = 0;  ///< In the table.
    std::size_t column = 0;
  };

  /// `table` is the text of any file that the problem names.
  BareModel(const ravine_plugin& plugin, Value problem, const std::vector<std::string>& variables,
            std::string table = "")
      : plugin_(plugin), problem_(std::move(problem)), root_(problem_), table_(std::move(table)) {
    Shape shape;
    for (const std::string& name : variables) shape.variables.push_back({name});
    detail::ShapeArrays inputs(std::move(shape));
    host_.size = sizeof(ravine_setup);
    host_.problem = root_.raw();
    host_.variables = &inputs.raw();
    host_.folder = "/";
    host_.complain = [](auto* host, const ravine_node*, std::size_t offset, const char* text) {
      self(host).complaints.push_back({text, 0, offset});
    };
    host_.complain_in_file = [](auto* host, const char*, auto line, auto column, const char* text) {
      self(host).complaints.push_back({text, line, column});
    };
    host_.read_text = [](auto* host, const ravine_node*, const char*, std::size_t* length) {
      *length = self(host).table_.size();
      return self(host).table_.c_str();
    };
    host_.log = [](auto* host, std::int32_t level, const char* text) {
      if (level == RAVINE_LOG_WARNING) self(host).warnings += text;
    };
    host_.stopping = [](auto*) { return 0; };
    host_.model = this;
    opened_ = plugin.open(&host_);
    host_.variables = nullptr;
  }
  BareModel(const BareModel&) = delete;
  BareModel& operator=(const BareModel&) = delete;
  ~BareModel() {
    if (opened_ != nullptr) plugin_.close(opened_);
  }

  explicit operator bool() const { return opened_ != nullptr; }
  const ravine_problem& raw() const {
    if (opened_ == nullptr) throw Broken(complaints.at(0).message);
    return *opened_;
  }
  Shape shape() const { return shape_of(raw()); }

  std::vector<Point> evaluate(std::vector<Vector> xs, Want want = Want::values,
                              const Vector& weights = {}) const {
    return Problem(&raw(), 0).evaluate(std::move(xs), want, weights);
  }
  Point at(const Vector& x, Want want = Want::values, const Vector& weights = {}) const {
    return evaluate({x}, want, weights)[0];
  }

  std::vector<Complaint> complaints;
  std::string warnings;

 private:
  struct Host : ravine_setup {
    BareModel* model;
  };
  static BareModel& self(const ravine_setup* host) {
    return *static_cast<const Host*>(host)->model;
  }

  const ravine_plugin& plugin_;
  Value problem_;
  detail::ValueNode root_;
  std::string table_;
  Host host_{};
  const ravine_problem* opened_ = nullptr;
};

inline constexpr Want first_derivatives =
    Want::gradient | Want::constraint_jacobian | Want::residual_jacobian | Want::output_jacobian;
inline constexpr Want all_derivatives = first_derivatives | Want::hessian;

inline Value list_of(const std::vector<std::string>& texts) {
  Value list = Value::list();
  for (const std::string& text : texts) list.add(text);
  return list;
}

/// x[1] ... x[n]
inline std::vector<std::string> vector_x(std::size_t n) {
  std::vector<std::string> names(n);
  for (std::size_t i = 0; i < n; ++i) names[i] = "x[" + std::to_string(i + 1) + ']';
  return names;
}

}  // namespace ravine::test

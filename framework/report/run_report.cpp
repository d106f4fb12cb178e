// Gathers the data of a kept run's page.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ravine/report.hpp>
#include <ravine/text.hpp>
#include <unordered_map>

#include "evaluation/traps.hpp"
#include "folder/outline.hpp"
#include "folder/provenance.hpp"
#include "folder/run_folder.hpp"
#include "report/fit_picture.hpp"
#include "report/kept_result.hpp"
#include "report/page.hpp"
#include "report/pictures.hpp"
#include "report/trajectory.hpp"

namespace ravine {
namespace {

using namespace host;
namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::size_t most_plotted = 6;
constexpr double slow_call = 0.05;  ///< In seconds.

void cut(Json& json, std::size_t most) {
  constexpr std::size_t letters_per_item = 100;
  if (json.is_string()) {
    auto& text = json.get_ref<std::string&>();
    if (text.size() > most * letters_per_item) text = text.substr(0, most * letters_per_item) + "…";
  }
  if (!json.is_structured()) return;
  if (json.size() > most)
    json.erase(std::next(json.begin(), static_cast<std::ptrdiff_t>(most)), json.end());
  for (Json& item : json) cut(item, most);
}

/// With its longest lists cut short, if it would swell the page. It then says so, as `cut`.
std::string fitted_to_page(Json json) {
  constexpr std::size_t most_bytes = 700'000;
  constexpr std::size_t fewest_items = 32;
  for (std::size_t most = 4'096;; most /= 2) {
    std::string text = json.dump(-1, ' ', false, Json::error_handler_t::replace);
    if (text.size() <= most_bytes || most < fewest_items) return text;
    cut(json, most);
    json["cut"] = true;
  }
}

/// The run file and its model, opened again only when they are needed.
class Reopened {
 public:
  Reopened(const fs::path& folder, bool load_outside)
      : folder_(folder), then_(read_provenance(folder)), load_outside_(load_outside) {
    request_.file = folder / file_name::run;
    request_.folder = then_.base;
  }

  /// Throws InputError unless the model is there, and as it was.
  PreparedRun& prepared() {
    if (!prepared_) prepared_.emplace(request_, load_outside_);
    if (!prepared_->problem->is_open())
      refuse(folder_, "it is not part of the installation; `--load` lets it be loaded");
    const Provenance now = provenance_of(*prepared_);
    if (now.problem != then_.problem)
      refuse(request_.file, "the problem has changed since the run");
    require_same_model(then_, now, folder_);
    return *prepared_;
  }

 private:
  fs::path folder_;
  Provenance then_;
  bool load_outside_;
  Request request_;
  std::optional<PreparedRun> prepared_;
};

std::vector<std::size_t> choose_plotted(const std::vector<Variable>& variables,
                                        const std::vector<std::string>& wanted,
                                        const fs::path& folder) {
  std::vector<std::string> names;
  std::vector<std::size_t> free;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].lower == variables[i].upper) continue;
    names.push_back(variables[i].name);
    free.push_back(i);
  }
  if (wanted.size() > most_plotted)
    refuse(folder, fmt::format("a report plots at most {} variables", most_plotted));
  std::vector<std::size_t> plotted;
  for (const std::string& name : wanted) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      refuse(folder,
             fmt::format("the run has no free variable `{}`{}", name, did_you_mean(name, names)));
    const std::size_t i = free[static_cast<std::size_t>(found - names.begin())];
    if (std::find(plotted.begin(), plotted.end(), i) == plotted.end()) plotted.push_back(i);
  }
  free.resize(std::min(free.size(), most_plotted));
  return plotted.empty() ? free : plotted;
}

SurveyPlan plan_survey(Json& outline, const ReportOptions& options, const fs::path& folder) {
  SurveyPlan plan;
  for (Json& v : outline["variables"]) {
    plan.variables.push_back({v["name"].get<std::string>(), number_or(v["lower"], -infinity),
                              number_or(v["upper"], infinity), number_or(v["start"], 0)});
  }
  plan.plotted = choose_plotted(plan.variables, options.variables, folder);
  plan.maximize = outline["maximize"] == true;
  for (Json& constraint : outline["constraints"])
    plan.is_equality.push_back(constraint["equality"] == true);
  return plan;
}

void name_entries(const std::string& name, const Json& value,
                  std::unordered_map<std::string, double>& known) {
  if (!value.is_array()) known[name] = number_or(value, not_a_number);
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i)
    name_entries(fmt::format("{}[{}]", name, i + 1), value[i], known);
}

/// The result's point, in the order of the variables. Without a result, the journal's best.
Vector answer_of(Json& result, const std::vector<Variable>& variables, Vector best) {
  if (result.is_null() || result["objective"].is_null()) return best;
  std::unordered_map<std::string, double> known;
  for (const auto& entry : result["x"].items()) name_entries(entry.key(), entry.value(), known);
  Vector x;
  for (const Variable& v : variables) x.push_back(known.emplace(v.name, v.start).first->second);
  return x;
}

/// Adds what only the model can tell, or else `undrawn`: why it was not asked.
void add_pictures(Value& page, Reopened& reopened, const Vector& answer,
                  const std::vector<Axis>& axes, Vector tolerances, double seconds_per_call) {
  try {
    PreparedRun& prepared = reopened.prepared();
    if (answer.size() != prepared.problem->shape().variables.size())
      return page.set("undrawn", "no point has a value");
    tolerances.resize(prepared.problem->shape().constraints.size(), prepared.file.tolerance);
    Pictures pictures(*prepared.problem, answer, std::move(tolerances));
    page.set("fit", pictures.fit());
    page.set("trajectory", trajectory_of(*prepared.problem, answer));
    if (seconds_per_call < slow_call) page.set("slices", pictures.slices(axes));
    if (!page["slices"]) page.set("undrawn", "the model is too slow to be called for a picture");
  } catch (const InputError& error) {
    page.set("undrawn", "the model was not opened again: " + error.faults().front().message);
  }
}

/// The result holds the model's outputs at the answer, so a fit to them is drawn with no call of
/// it.
void add_fit_to_outputs(Value& page, Reopened& reopened, Json& result) {
  if (result.is_null() || result["objective"].is_null() || result["outputs"].empty()) return;
  std::unordered_map<std::string, double> known;
  for (const char* part : {"x", "outputs"}) {
    for (const auto& entry : result[part].items()) name_entries(entry.key(), entry.value(), known);
  }
  try {
    const ravine_problem* formulas = reopened.prepared().problem->formulas();
    if (formulas == nullptr) return;
    Vector inputs;
    for (const Variable& input : shape_of(*formulas).variables) {
      inputs.push_back(known.emplace(input.name, input.start).first->second);
    }
    if (Value fit = fit_picture(*formulas, inputs)) page.set("fit", std::move(fit));
  } catch (const InputError&) {
    return;  // The page says already that the model has no pictures.
  }
}

/// With only the first variables and constraints, if all of them would swell the page.
Value front_picture(const KeptFront& front) {
  if (front.designs.empty()) return {};
  constexpr std::size_t most_numbers = 15'000;
  const std::size_t width = std::max<std::size_t>(most_numbers / front.designs.size(), 8);
  const auto first = [&](const auto& items) {
    Value list = Value::list();
    for (std::size_t i = 0; i < std::min(items.size(), width); ++i) list.add(items[i]);
    return list;
  };
  Value designs = Value::list();
  for (const KeptFront::Design& design : front.designs) {
    designs.add(Value::map({{"criteria", first(design.criteria)},
                            {"x", first(design.x)},
                            {"margins", first(design.margins)}}));
  }
  return Value::map({{"criteria", first(front.criteria)},
                     {"variables", first(front.variables)},
                     {"constraints", first(front.constraints)},
                     {"designs", designs},
                     {"cut", std::max(front.variables.size(), front.constraints.size()) > width}});
}

}  // namespace

std::string write_report(const std::string& folder, const ReportOptions& options) {
  const host::HeldTraps held;
  const fs::path path = folder;
  const KeptRun run(folder);
  const KeptTables tables(path);
  Reopened reopened(path, options.load_outside);
  Json outline = object_in(tables.fact("outline"));
  if (outline.is_null()) outline = object_in(to_json(outline_of(reopened.prepared())));
  Json result = kept_result(path, tables);

  SurveyPlan plan = plan_survey(outline, options, path);
  plan.tolerances = kept_tolerances(run, tables, outline, result);
  for (std::size_t j = 0; j < std::min(plan.tolerances.size(), outline["constraints"].size()); ++j)
    outline["constraints"][j]["tolerance"] = plan.tolerances[j];
  LandscapeSample found = sample_landscape(run, plan);
  const Vector answer = answer_of(result, plan.variables, found.best_x);
  Value axes = Value::list();
  for (const Axis& axis : found.axes) {
    axes.add(
        Value::map({{"name", plan.variables[axis.variable].name},
                    {"from", axis.from},
                    {"to", axis.to},
                    {"answer", axis.variable < answer.size() ? answer[axis.variable] : Value()}}));
  }
  for (std::size_t i = 0; i < std::min(answer.size(), plan.variables.size()); ++i)
    outline["variables"][i]["value"] = answer[i];
  Value page = Value::map({{"axes", axes},
                           {"variable_count", plan.variables.size()},
                           {"constraint_count", outline["constraints"].size()},
                           {"headings", tables.headings()}});
  page.set("front", front_picture(take_front(result, run, outline, plan.tolerances)));
  page.set("runs", tables.runs());
  page.set("evaluations", std::move(found.page));
  if (outline["settings"]["problem.costly"] == true) {
    page.set("undrawn", "a costly model is never called for a picture");
  } else if (outline["settings"]["isolate"] == true) {
    page.set("undrawn", "an isolated model is never called for a picture");
  } else {
    add_pictures(page, reopened, answer, found.axes, plan.tolerances, tables.seconds_per_call());
  }
  if (outline["settings"]["isolate"] != true) add_fit_to_outputs(page, reopened, result);

  const fs::path file = path / "report.html";
  write_page(file, fmt::format(R"({{"outline":{},"result":{},"kept":{}}})",
                               fitted_to_page(std::move(outline)),
                               fitted_to_page(std::move(result)), to_json(page)));
  return file.string();
}

}  // namespace ravine

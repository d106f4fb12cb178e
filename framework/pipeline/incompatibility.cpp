#include "pipeline/incompatibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace ravine::host {
namespace {

/// " `name`" for the first item that passes the test; nothing if a transform brought the trait.
template <class Items, class Test>
std::string first_name(const Items& items, Test test) {
  const auto found = std::find_if(items.begin(), items.end(), test);
  return found != items.end() ? " `" + found->name + '`' : "";
}

std::string unmet_need(Traits need, const Shape& shape) {
  if ((need & trait::one_variable) != 0) return "needs a problem in one variable";
  if ((need & trait::box) != 0) {
    const std::string name = first_name(
        shape.variables, [](const Variable& v) { return !std::isfinite(v.upper - v.lower); });
    return "needs a lower and an upper bound on every variable" +
           (name.empty() ? "" : ", and one is missing on" + name);
  }
  if ((need & trait::equations) != 0) return "needs `equations` for its goal";
  if ((need & trait::residuals) != 0)
    return "needs `residuals`, `equations` or a `fit` for its goal";
  if ((need & trait::criteria) != 0) return "needs `criteria` for its goal";
  if ((need & trait::square) != 0) return "needs as many equations as variables";
  return "needs a problem with " + list_names(trait_names(need), "and");
}

std::string unhandled_burden(Traits burden, const Shape& shape) {
  if ((burden & trait::constraints) != 0) {
    const bool equality = (burden & trait::inequalities) == 0;
    return fmt::format(
        "does not handle the {}constraint{}", equality ? "equality " : "",
        first_name(shape.constraints, [&](const Constraint& c) { return c.equality == equality; }));
  }
  if ((burden & trait::integers) != 0) {
    return "does not handle the integer or catalogue variable" +
           first_name(shape.variables,
                      [](const Variable& v) { return v.integer || !v.values.empty(); });
  }
  return "does not handle the bounds of the variable" +
         first_name(shape.variables, [](const Variable& v) {
           return std::isfinite(v.lower) || std::isfinite(v.upper);
         });
}

/// The traits that a child's problem is sure to have. Those it may have are in `maybe`.
Traits child_traits(const Option* option, Traits traits, Traits& maybe) {
  if (option == nullptr) return traits;
  if (option->info.line) {
    maybe = trait::box;
    return trait::one_variable | trait::bounds | trait::gradients | trait::hessians;
  }
  maybe = (maybe & ~option->removes) | option->may_add;
  return (traits & ~option->removes) | option->adds;
}

bool can_wrap(const Manifest& wrapper, const Manifest& stage, Traits traits) {
  if (wrapper.info.kind != "transform" || wrapper.info.restates) return false;
  const auto needs_telling = [](const Option& option) {
    return option.info.required && !option.holds_pipelines();
  };
  if (std::any_of(wrapper.options.begin(), wrapper.options.end(), needs_telling)) return false;
  return std::any_of(wrapper.options.begin(), wrapper.options.end(), [&](const Option& option) {
    Traits maybe = 0;
    return option.info.name == "pipeline" && fits(stage, child_traits(&option, traits, maybe));
  });
}

std::string mend(const Manifest& stage, Traits traits, Registry& registry) {
  std::vector<std::string> wrappers;
  std::vector<const Manifest*> others;
  for (const Manifest* other : registry.all()) {
    if (other->is_model() || other->is_recipe() || !fits(*other, traits)) continue;
    if (can_wrap(*other, stage, traits)) wrappers.push_back(other->info.name);
    const bool wraps =
        std::any_of(other->options.begin(), other->options.end(),
                    [](const Option& o) { return o.holds_pipelines() && !o.info.line; });
    if (other->info.kind == "method" && !wraps && other->info.family != "composition")
      others.push_back(other);
  }
  // Methods made for just this kind of problem first: those that need most and handle least else.
  const auto aptness = [&](const Manifest* m) {
    return std::popcount(m->needs & ~trait::box) - std::popcount(m->handles & ~traits);
  };
  std::stable_sort(others.begin(), others.end(),
                   [&](auto* a, auto* b) { return aptness(a) > aptness(b); });
  constexpr std::size_t few = 4;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(few, others.size()); ++i)
    names.push_back(others[i]->info.name);

  std::string text = wrappers.empty() ? "" : "wrap it in " + list_names(wrappers, "or") + "; or ";
  if (!names.empty()) text += "use " + list_names(names, "or") + "; or ";
  return text + "leave `pipeline` out, and a fitting one is chosen";
}

struct FitCheck {
  const Shape& shape;
  Registry& registry;
  Faults& faults;

  /// `may_restate` says whether the pipeline is given the problem that the result is about.
  /// `blame` stands in for the place of a stage that the user did not write.
  void check(Pipeline pipeline, Traits traits, Traits maybe, bool may_restate, Node blame) const {
    for (const PlannedStage& stage : pipeline->stages) {
      const Manifest& manifest = *stage.manifest;
      const Node where = blame ? blame : stage.name;
      const bool is_alone = may_restate && pipeline->stages.size() == 1;
      if (manifest.info.restates && !is_alone) {
        faults.add(
            where,
            fmt::format("`{}` changes what the result is about, so it must be the only stage of "
                        "the outermost pipeline; move the other stages into its `pipeline`",
                        manifest.info.name));
      }
      const Traits hoped = traits | (maybe & manifest.needs);
      if (!manifest.is_recipe() && !fits(manifest, hoped)) {
        const std::string within = blame ? fmt::format("within `{}`, ", blame.text()) : "";
        faults.add(where, within + explain_incompatibility(manifest, hoped, shape, registry));
        continue;
      }
      for (const PlannedStage::Child& child : stage.children) {
        Traits child_maybe = maybe;
        const Traits sure = child_traits(child.option, traits, child_maybe);
        const bool is_written = child.option != nullptr && stage.given[child.option->info.name];
        check(child.pipeline, sure, child_maybe,
              is_alone && (manifest.info.restates || manifest.is_recipe()),
              is_written ? blame : where);
      }
    }
  }
};

}  // namespace

std::string explain_incompatibility(const Manifest& stage, Traits traits, const Shape& shape,
                                    Registry& registry) {
  const Traits need = stage.needs & ~traits;
  return fmt::format("`{}` {}: {}", stage.info.name,
                     need != 0 ? unmet_need(need, shape)
                               : unhandled_burden(traits & trait::burdens & ~stage.handles, shape),
                     mend(stage, traits, registry));
}

void check_fit(Pipeline pipeline, const Shape& shape, Registry& registry, Faults& faults) {
  // With every variable fixed no stage runs.
  if (!shape.variables.empty())
    FitCheck{shape, registry, faults}.check(pipeline, traits_of(shape), 0, true, {});
}

}  // namespace ravine::host

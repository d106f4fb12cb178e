// The C++ layer over plugin.h, and the one header that a plugin includes. A plugin ends with
//
//   RAVINE_STAGE("name", function)   for  ravine::Ending function(ravine::Stage&)
//   RAVINE_MODEL("name", function)   for  ravine::Model function(const ravine::Setup&)
#pragma once

#include "model.hpp"
#include "plugin.h"
#include "setup.hpp"
#include "stage.hpp"

namespace ravine {
namespace detail {

template <class Function>
ravine_status run_stage(Function&& function, const ravine_stage* raw,
                        const ravine_sink* why) noexcept {
  try {
    Stage stage(raw);
    const Ending ending = function(stage);
    tell(why, ending.message.c_str());
    return static_cast<ravine_status>(ending.status);
  } catch (const Stopped&) {
    return RAVINE_BUDGET;  // The host knows the real reason.
  } catch (const NoUsablePoint&) {
    tell(why, "no point near the start has a value");
    return RAVINE_STALLED;
  } catch (const BadInput& error) {
    raw->complain(raw, error.where, error.what());
  } catch (...) {
    tell(why, current_message());
  }
  return RAVINE_FAILED;
}

/// The problem that the host holds, with the Model that keeps it alive.
struct OpenModel : ravine_problem {
  explicit OpenModel(const Model& opened) : ravine_problem(*opened.raw()), model(opened) {}
  Model model;
};

template <class Function>
const ravine_problem* open_model(Function&& function, const ravine_setup* raw) noexcept {
  try {
    return new OpenModel(function(Setup(raw)));  // NOLINT(bugprone-unhandled-exception-at-new)
  } catch (const Stopped&) {
    // It has made its complaints.
  } catch (const BadInput& error) {
    raw->complain(raw, error.where, error.offset, error.what());
  } catch (...) {
    raw->complain(raw, nullptr, 0, current_message());
  }
  return nullptr;
}

}  // namespace detail

template <Ending (*Function)(Stage&)>
constexpr ravine_plugin stage_plugin(const char* name) {
  ravine_plugin plugin{};
  plugin.size = sizeof plugin;
  plugin.interface_version = RAVINE_INTERFACE_VERSION;
  plugin.name = name;
  plugin.run = [](const ravine_stage* stage, const ravine_sink* why) {
    return detail::run_stage(Function, stage, why);
  };
  return plugin;
}

template <Model (*Function)(const Setup&)>
constexpr ravine_plugin model_plugin(const char* name) {
  ravine_plugin plugin{};
  plugin.size = sizeof plugin;
  plugin.interface_version = RAVINE_INTERFACE_VERSION;
  plugin.name = name;
  plugin.open = [](const ravine_setup* setup) { return detail::open_model(Function, setup); };
  plugin.close = [](const ravine_problem* problem) {
    delete static_cast<const detail::OpenModel*>(problem);
  };
  return plugin;
}

}  // namespace ravine

#define RAVINE_ENTRY(description)                         \
  extern "C" const ravine_plugin* ravine_plugin_entry() { \
    static constexpr ravine_plugin plugin = description;  \
    return &plugin;                                       \
  }
#define RAVINE_STAGE(name, function) RAVINE_ENTRY(::ravine::stage_plugin<function>(name))
#define RAVINE_MODEL(name, function) RAVINE_ENTRY(::ravine::model_plugin<function>(name))

#include "pipeline/plan_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ravine::host {
namespace {

struct Writer {
  const std::map<const PlannedStage*, std::vector<Pipeline>>& made;
  std::string text{};

  void write(Pipeline pipeline, const std::string& indent) {
    for (const PlannedStage& stage : pipeline->stages) write(stage, indent);
  }

  void write(const PlannedStage& stage, const std::string& indent) {
    const std::string& name = stage.manifest->info.name;
    const auto found = made.find(&stage);
    const bool has_chosen =
        found != made.end() && found->second.size() == 1 && stage.children.empty();
    if (!stage.given["budget"] && (stage.manifest->is_recipe() || has_chosen)) {
      text +=
          fmt::format("{}# {}\n", indent, has_chosen ? "chosen by " + name : "the recipe " + name);
      return write(has_chosen ? found->second[0] : stage.children[0].pipeline, indent);
    }
    const Entries given = entries_of(stage.given);
    const auto is_child = [&](const auto& entry) {
      return entry.second && std::any_of(stage.children.begin(), stage.children.end(),
                                         [&](const PlannedStage::Child& child) {
                                           return child.option != nullptr &&
                                                  !child.option->info.line &&
                                                  child.option->info.name == entry.first.text();
                                         });
    };
    if (std::none_of(given.begin(), given.end(), is_child)) {
      text +=
          fmt::format("{}- {}{}\n", indent, name, given.empty() ? "" : ": " + to_yaml(stage.given));
      return;
    }
    text += fmt::format("{}- {}:\n", indent, name);
    for (const auto& entry : given) {
      text += fmt::format("{}    {}:{}\n", indent, entry.first.text(),
                          is_child(entry) ? "" : ' ' + to_yaml(entry.second));
      if (is_child(entry)) write_children(stage.options[entry.first.text()], indent + "      ");
    }
  }

  void write_children(Node option, const std::string& indent) {
    if (!option.is_list()) return write(option.pipeline(), indent);
    for (const Node child : items_of(option)) {
      text += indent + "-\n";
      write(child.pipeline(), indent + "  ");
    }
  }
};

}  // namespace

std::string plan_text(Pipeline pipeline,
                      const std::map<const PlannedStage*, std::vector<Pipeline>>& made) {
  Writer writer{made};
  writer.write(pipeline, "");
  return writer.text;
}

}  // namespace ravine::host

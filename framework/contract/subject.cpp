#include "contract/subject.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ravine::host::contract {
namespace {

/// The options that `plugin` is given where it is first named in `tree`.
Node options_in(Node tree, const std::string& plugin) {
  if (tree[plugin].is_map()) return tree[plugin];
  for (std::size_t i = 0; i < tree.size(); ++i) {
    if (const Node found = options_in(tree.item(i), plugin)) return found;
  }
  return {};
}

}  // namespace

Subject::Subject(const std::string& name, const std::vector<std::string>& plugin_path)
    : plugin_path_(plugin_path) {
  Faults faults;
  for (const std::string& folder : plugin_path) registry_.add_folder(folder, {}, faults);
  registry_.add_environment();
  manifest_ = registry_.find(name, faults);
  faults.raise();
  if (manifest_ == nullptr) throw InputError({{"", 0, 0, "unknown plugin `" + name + '`'}});
}

std::string Subject::invocation() const {
  Documents documents;
  std::vector<std::string> options;
  for (const OptionInfo& option : info().options) {
    if (!option.required) continue;
    const Node value =
        options_in(documents.parse("example", info().example), info().name)[option.name];
    if (!value) {
      throw Breach(fmt::format(
          "it requires the option `{}`; give its manifest an `example` that sets it", option.name));
    }
    options.push_back(option.name + ": " + to_yaml(value));
  }
  return options.empty() ? info().name
                         : fmt::format("{{{}: {{{}}}}}", info().name, fmt::join(options, ", "));
}

void Subject::prepare(Request& request, std::string text) const {
  request.text = std::move(text);
  request.folder = manifest_->library.parent_path();
  request.plugin_path = plugin_path_;
}

bool Subject::is_sampler() const {
  return info().family == "global" || (manifest_->needs & trait::box) != 0;
}

bool Subject::seeks_minimum() const {
  return !info().restates || (manifest_->needs & trait::criteria) != 0;
}

}  // namespace ravine::host::contract

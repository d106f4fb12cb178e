// yaml-cpp's own tree keeps duplicate keys, follows alias cycles and reads numbers by the locale,
// so only its parser is used: its events build our tree.
#include "config/documents.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <unordered_map>

#include "config/limits.hpp"
#include "config/quotes.hpp"
#include "config/text_file.hpp"

namespace ravine::host {
namespace {

constexpr std::string_view quote_advice =
    "inside [ ] or { } YAML cuts a formula at a comma or a bracket: quote it";

/// A fault after which reading cannot go on.
struct Unreadable {
  std::size_t offset;
  std::string message;
};

std::size_t offset_of(const YAML::Mark& mark) {
  return static_cast<std::size_t>(std::max(mark.pos, 0));
}
bool is_digit(char c) { return c >= '0' && c <= '9'; }

Unreadable unclosed_quote(std::string_view text, std::size_t open) {
  return {open, fmt::format("this quote is not closed; add the {} that ends it", text[open])};
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(Documents& documents, const Source& source)
      : trees_(documents.trees), faults_(documents.faults), source_(source) {}

  Node root() const { return root_; }
  bool in_flow() const { return !open_.empty() && open_.back().flow; }

  void OnDocumentStart(const YAML::Mark& mark) override { document_ = offset_of(mark); }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // A missing value's mark is that of whatever follows it; its key is the better place.
    const bool after_key =
        !open_.empty() && open_.back().is_map && open_.back().children.size() % 2 == 1;
    add(trees_.null(after_key ? place_of(open_.back().children.back()) : at(mark)), anchor, 1);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end())
      throw Unreadable{offset_of(mark), "this alias stands inside what it names"};
    const auto [node, size, depth] = found->second;
    count_nodes(size, mark);
    check_depth(depth, mark);
    add(node, 0, size, depth);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    count_nodes(1, mark);
    const bool plain = tag == "?";
    if (!plain) check_quote(offset_of(mark));
    if (plain && in_flow() &&
        std::count(text.begin(), text.end(), '(') > std::count(text.begin(), text.end(), ')')) {
      throw Unreadable{offset_of(mark), fmt::format("`{}` is cut short; {}", text, quote_advice)};
    }
    add(plain ? trees_.plain(text, at(mark)) : trees_.text(text, at(mark)), anchor, 1);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    begin(mark, anchor, style, false);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    begin(mark, anchor, style, true);
  }

  void OnSequenceEnd() override {
    const Collection list = end();
    if (list.flow) check_decimal_commas(list.children);
    add(trees_.list(list.children, list.place), list.anchor, list.size, list.depth);
  }
  void OnMapEnd() override {
    const Collection map = end();
    add(trees_.map(entries(map), map.place), map.anchor, map.size, map.depth);
  }

 private:
  struct Collection {
    Place place;
    YAML::anchor_t anchor;
    bool flow;
    bool is_map;
    std::size_t indentation;       ///< Of the innermost list or map that is not in brackets.
    std::vector<Node> children{};  ///< Of a map: key, value, key, value.
    std::size_t size = 1;
    std::size_t depth = 1;
  };
  struct Anchored {
    Node node;
    std::size_t size;
    std::size_t depth;
  };

  Place at(const YAML::Mark& mark) const { return {&source_, offset_of(mark)}; }

  void check_quote(std::size_t offset) const {
    const std::string_view text = source_.text;
    while (offset < text.size() && (text[offset] == '&' || text[offset] == '!')) {
      offset = text.find_first_not_of(" \t\n",
                                      text.find_first_of(" \t\n", offset));  // An anchor or a tag.
    }
    if (offset >= text.size() || (text[offset] != '"' && text[offset] != '\'')) return;
    if (runs_away(text, offset, open_.empty() ? 0 : open_.back().indentation)) {
      throw unclosed_quote(text, offset);
    }
  }

  void count_nodes(std::size_t more, const YAML::Mark& mark) {
    if ((nodes_ += more) <= limits::yaml_nodes) return;
    throw Unreadable{
        offset_of(mark),
        fmt::format("with its aliases expanded, the file has more than the limit of {} items",
                    limits::yaml_nodes)};
  }

  void check_depth(std::size_t more, const YAML::Mark& mark) const {
    if (open_.size() + more <= limits::yaml_depth) return;
    throw Unreadable{
        offset_of(mark),
        fmt::format("this is nested deeper than the limit of {} levels", limits::yaml_depth)};
  }

  void begin(const YAML::Mark& mark, YAML::anchor_t anchor, YAML::EmitterStyle::value style,
             bool is_map) {
    count_nodes(1, mark);
    check_depth(1, mark);
    const bool flow = in_flow() || style == YAML::EmitterStyle::Flow;
    const std::size_t indentation = flow && !open_.empty()
                                        ? open_.back().indentation
                                        : static_cast<std::size_t>(std::max(mark.column, 0));
    open_.push_back({at(mark), anchor, flow, is_map, indentation});
  }

  Collection end() {
    Collection last = std::move(open_.back());
    open_.pop_back();
    return last;
  }

  void add(Node node, YAML::anchor_t anchor, std::size_t size, std::size_t depth = 0) {
    if (anchor != 0) anchors_[anchor] = {node, size, depth};
    if (!open_.empty()) {
      Collection& parent = open_.back();
      parent.children.push_back(node);
      parent.size += size;
      parent.depth = std::max(parent.depth, depth + 1);
    } else if (!root_) {
      root_ = node;
    } else if (node) {
      throw Unreadable{document_, "a second YAML document begins here; keep one to a file"};
    }
  }

  /// Whether the node follows a digit and a comma with no space, as the 5 of "0,5" does.
  bool follows_bare_comma(Node node) const {
    const std::size_t offset = place_of(node).offset;
    const std::string& text = source_.text;
    return offset >= 2 && offset < text.size() && is_digit(text[offset]) &&
           text[offset - 1] == ',' && is_digit(text[offset - 2]);
  }

  /// "[0,5]" and "[0, 5]" are both two numbers. "[0,5, 1,5]" mixes the two ways, and is ambiguous.
  void check_decimal_commas(const std::vector<Node>& items) {
    Node suspect;
    bool spaced = false;
    for (std::size_t i = 1; i < items.size(); ++i) {
      if (!items[i].is_number() || !items[i - 1].is_number()) continue;
      if (!follows_bare_comma(items[i])) {
        const std::size_t offset = place_of(items[i]).offset;
        spaced = spaced || (offset >= 2 && source_.text.compare(offset - 2, 2, ", ") == 0);
      } else if (items[i].text().find('.') != std::string_view::npos ||
                 items[i - 1].text().find('.') != std::string_view::npos) {
        return;
      } else if (!suspect) {
        suspect = items[i - 1];
      }
    }
    if (suspect && spaced) refuse_decimal_comma(suspect);
  }

  void refuse_decimal_comma(Node where) {
    faults_.add(where,
                "this looks like a decimal comma, which YAML takes to part two items; write a "
                "decimal point, or a space after each comma");
  }

  Entries entries(const Collection& map) {
    Entries found;
    Entries merged;
    std::unordered_map<std::string_view, Node> seen;
    for (std::size_t i = 0; i + 1 < map.children.size(); i += 2) {
      const Node key = map.children[i];
      const Node value = map.children[i + 1];
      if (!key.is_scalar()) {
        faults_.add(key, key.is_map()
                             ? "a key must be a name; text with {{ }} needs quotes round it"
                             : "a key must be a name");
      } else if (map.flow && !value && i > 0 && follows_bare_comma(key)) {
        refuse_decimal_comma(map.children[i - 1]);
      } else if (const auto [first, is_new] = seen.emplace(key.text(), key); !is_new) {
        const bool shown = faults_.count() < limits::faults_shown;
        faults_.add(key, fmt::format("duplicate key `{}`, first given at {}; remove one",
                                     key.text(), shown ? describe(place_of(first->second)) : ""));
      } else if (key.text() == "<<") {
        for (const Node other : items_of(value)) {
          if (!other.is_map()) faults_.add(key, "`<<` merges a map, or a list of maps");
          for (const auto& entry : entries_of(other)) merged.push_back(entry);
        }
      } else {
        found.emplace_back(key, value);
      }
    }
    for (const auto& entry : merged) {
      if (seen.emplace(entry.first.text(), entry.first).second) found.push_back(entry);
    }
    return found;
  }

  Trees& trees_;
  Faults& faults_;
  const Source& source_;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, Anchored> anchors_;
  Node root_;
  std::size_t nodes_ = 0;
  std::size_t document_ = 0;
};

/// Spaces pasted from a document look like any other, so they are read like any other.
std::string with_plain_spaces(std::string text) {
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009", "\u2007"}) {
    std::string plain;
    std::size_t from = 0;
    for (std::size_t at = 0; (at = text.find(space, from)) != std::string::npos;
         from = at + space.size()) {
      plain.append(text, from, at - from).push_back(' ');
    }
    if (from > 0) text = plain.append(text, from);
  }
  return text;
}

void refuse_tabs(const std::string& text) {
  for (std::size_t line = 0; line < text.size();
       line = std::min(text.find('\n', line), text.size()) + 1) {
    const std::size_t tab = text.find_first_not_of(' ', line);
    if (tab == std::string::npos || text[tab] != '\t') continue;
    const std::size_t first = text.find_first_not_of(" \t", tab);
    if (first == std::string::npos || text[first] == '\n' || text[first] == '#') continue;
    throw Unreadable{tab, "a tab in the indentation; YAML needs spaces there"};
  }
}

std::string explain(const YAML::Exception& error, const TreeBuilder& builder) {
  if (builder.in_flow()) {
    return fmt::format("a [ or {{ is not closed where it should be; {}", quote_advice);
  }
  if (error.msg == YAML::ErrorMsg::MAP_VALUE) {
    return "unexpected `:`; check this line's indentation, and quote text that holds `: `";
  }
  if (error.msg == YAML::ErrorMsg::END_OF_MAP || error.msg == YAML::ErrorMsg::END_OF_SEQ) {
    return "this does not fit with the lines above; check its indentation";
  }
  return "not valid YAML: " + error.msg;
}

}  // namespace

Node Documents::parse(std::string name, std::string text) {
  const Source& source = trees.add_source(std::move(name), with_plain_spaces(std::move(text)));
  TreeBuilder builder(*this, source);
  try {
    refuse_tabs(source.text);
    std::istringstream stream(source.text);
    YAML::Parser parser(stream);
    // The count is capped because yaml-cpp finds empty documents for ever in some broken texts.
    constexpr int most_documents = 8;
    for (int count = 1; parser.HandleNextDocument(builder); ++count) {
      if (count == most_documents) throw Unreadable{0, "not valid YAML: look for a stray comma"};
    }
    return builder.root() ? builder.root() : trees.null({&source, 0});
  } catch (const Unreadable& fault) {
    faults.add(Place{&source, fault.offset}, fault.message);
  } catch (const YAML::Exception& error) {
    const std::size_t open = first_runaway_quote(source.text);
    const Unreadable fault = open <= offset_of(error.mark)
                                 ? unclosed_quote(source.text, open)
                                 : Unreadable{offset_of(error.mark), explain(error, builder)};
    faults.add(Place{&source, fault.offset}, fault.message);
  }
  return {};
}

Node Documents::load(const std::filesystem::path& path, Node named_at) {
  std::string text;
  try {
    Guess guess;
    text = decode_text(read_bytes(path, limits::run_file_bytes), nullptr, &guess);
    if (guess.line > 0) {
      warnings.push_back(
          fmt::format("line {} of {} is not UTF-8, and was read as {}; if its names look wrong, "
                      "save it as UTF-8",
                      guess.line, path.string(), guess.code_page));
    }
  } catch (const std::runtime_error& error) {
    if (named_at.raw() != nullptr) {
      faults.add(named_at, fmt::format("cannot read {}: {}", path.string(), error.what()));
    } else {
      faults.add(Fault{path.string(), 0, 0, fmt::format("cannot read the file: {}", error.what())});
    }
    return {};
  }
  return parse(path.string(), std::move(text));
}

}  // namespace ravine::host

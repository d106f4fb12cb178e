#include "table/workbook.hpp"

#include <stdexcept>

#ifdef RAVINE_WORKBOOKS

#include <zip.h>

#include <array>
#include <filesystem>
#include <map>
#include <pugixml.hpp>

#include "language/unicode.hpp"
#include "table/workbook_cells.hpp"

namespace ravine::formula {
namespace {

// Excel's own limits.
constexpr std::size_t most_sheet_rows = 1'048'576;
constexpr std::size_t most_sheet_columns = 16'384;

[[noreturn]] void refuse_damaged(const std::string& what) {
  throw std::runtime_error("the workbook is damaged: " + what);
}

/// Without the prefix of a namespace, which each program chooses for itself.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

template <class Use>
void for_each_element(pugi::xml_node parent, std::string_view name, Use use) {
  for (const pugi::xml_node node : parent.children()) {
    if (local_name(node.name()) == name) use(node);
  }
}

pugi::xml_node element(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

/// A string is one piece of text, or several runs in different fonts.
std::string string_in(pugi::xml_node item) {
  std::string text = element(item, "t").text().get();
  for_each_element(item, "r", [&](pugi::xml_node run) { text += element(run, "t").text().get(); });
  return text_cell(text);
}

/// 28 for `AB7`; 0 if there are no letters.
std::size_t column_in(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference) {
    if (letter < 'A' || letter > 'Z' || column > most_sheet_columns) break;
    column = 26 * column + static_cast<std::size_t>(letter - 'A' + 1);
  }
  return column;
}

}  // namespace

class Workbook::Parts {
 public:
  Parts(std::string bytes, std::size_t most_bytes)
      : bytes_(std::move(bytes)), limit_(most_bytes), archive_(nullptr, zip_discard) {
    zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
    if (source != nullptr) archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (archive_) return;
    zip_source_free(source);
    refuse_damaged("it is not a whole ZIP archive");
  }

  /// Reads all but the sheets, and returns their names.
  std::vector<std::string> read_contents() {
    if (zip_name_locate(archive_.get(), "xl/workbook.xml", ZIP_FL_NOCASE) < 0) {
      throw std::runtime_error("it is an archive, but no Excel workbook; save it as .xlsx or CSV");
    }
    std::map<std::string, std::string> sheet_parts;
    for_each_element(parse("xl/_rels/workbook.xml.rels")->root(), "Relationship", [&](auto link) {
      const std::string_view type = link.attribute("Type").value();
      const auto target = std::filesystem::path("/xl") / link.attribute("Target").value();
      const std::string part = target.lexically_normal().relative_path();
      if (type.ends_with("/worksheet")) sheet_parts[link.attribute("Id").value()] = part;
      if (type.ends_with("/sharedStrings")) read_strings(part);
      if (type.ends_with("/styles")) read_styles(part);
    });

    const auto book = parse("xl/workbook.xml");
    from_1904_ = element(book->root(), "workbookPr").attribute("date1904").as_bool();
    std::vector<std::string> names;
    for_each_element(element(book->root(), "sheets"), "sheet", [&](pugi::xml_node sheet) {
      const auto id = sheet.find_attribute([](auto a) { return local_name(a.name()) == "id"; });
      if (const auto part = sheet_parts.extract(id.value())) {  // A chart has none.
        names.emplace_back(sheet.attribute("name").value());
        sheet_parts_.push_back(part.mapped());
      }
    });
    if (names.empty()) refuse_damaged("it has no sheet");
    return names;
  }

  std::string text_of(std::size_t sheet) {
    const auto part = parse(sheet_parts_[sheet]);
    std::string text;
    std::size_t line = 1;
    std::size_t last = 0;
    for_each_element(element(part->root(), "sheetData"), "row", [&](pugi::xml_node row) {
      const std::size_t number = row.attribute("r").as_ullong(last + 1);
      if (number <= last || number > most_sheet_rows) refuse_damaged("its rows are out of order");
      const std::size_t before = text.size();
      text.append(number - line, '\n');
      line = last = number;
      append_cells(row, text);
      charge(written_, text.size() - before);
    });
    return text;
  }

 private:
  /// The document points into the text.
  struct Parsed {
    std::string text;
    pugi::xml_document document;

    pugi::xml_node root() const { return document.document_element(); }
  };

  void charge(std::size_t& account, std::size_t more) const {
    if (more > limit_ - account) {
      throw std::runtime_error("unpacked, it is larger than the limit of " +
                               std::to_string(limit_ >> 20U) + " MB");
    }
    account += more;
  }

  /// The size that the archive states is held against the limit, and the part against that size.
  std::string unpack(const std::string& name) {
    zip_stat_t stated;
    if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &stated) != 0) {
      refuse_damaged("it lacks " + quote(name));
    }
    charge(unpacked_, stated.size);
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen_index(archive_.get(), stated.index, 0), zip_fclose);
    std::string text;
    for (std::array<char, 16384> block{}; file && text.size() <= stated.size;) {
      const zip_int64_t count = zip_fread(file.get(), block.data(), block.size());
      if (count == 0 && text.size() == stated.size) return text;
      if (count <= 0) break;
      text.append(block.data(), static_cast<std::size_t>(count));
    }
    refuse_damaged(quote(name) + " cannot be unpacked");
  }

  std::unique_ptr<Parsed> parse(const std::string& name) {
    auto part = std::make_unique<Parsed>();
    part->text = unpack(name);
    if (!part->document.load_buffer_inplace(part->text.data(), part->text.size(),
                                            pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      refuse_damaged(quote(name) + " is not XML");
    }
    return part;
  }

  void read_strings(const std::string& part) {
    for_each_element(parse(part)->root(), "si",
                     [&](pugi::xml_node item) { strings_.push_back(string_in(item)); });
  }

  void read_styles(const std::string& part) {
    const auto styles = parse(part);
    std::map<int, Shown> own;
    for_each_element(element(styles->root(), "numFmts"), "numFmt", [&](pugi::xml_node format) {
      own[format.attribute("numFmtId").as_int()] = shown_by(format.attribute("formatCode").value());
    });
    for_each_element(element(styles->root(), "cellXfs"), "xf", [&](pugi::xml_node style) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(own.contains(id) ? own[id] : shown_by_built_in(id));
    });
  }

  void append_cells(pugi::xml_node row, std::string& text) const {
    std::size_t reached = 1;
    std::size_t last = 0;
    for_each_element(row, "c", [&](pugi::xml_node cell) {
      const std::size_t stated = column_in(cell.attribute("r").value());
      const std::size_t column = stated > 0 ? stated : last + 1;
      if (column <= last || column > most_sheet_columns)
        refuse_damaged("its cells are out of order");
      last = column;
      const std::string field = field_of(cell);
      if (field.empty()) return;
      text.append(column - reached, '\t').append(field);
      reached = column;
    });
  }

  std::string field_of(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = element(cell, "v").text();
    if (type == "inlineStr") return string_in(element(cell, "is"));
    if (value.empty()) {
      return type != "str" && element(cell, "f") ? "a formula that was never calculated" : "";
    }
    if (type == "s") {
      const std::size_t index = value.as_ullong();
      if (index >= strings_.size()) refuse_damaged("a cell's text is missing");
      return strings_[index];
    }
    if (type != "n") return text_cell(value.get());
    const std::size_t style = cell.attribute("s").as_ullong();
    return number_cell(value.get(), style < styles_.size() ? styles_[style] : Shown::number,
                       from_1904_);
  }

  std::string bytes_;
  std::size_t limit_;
  std::size_t unpacked_ = 0;
  std::size_t written_ = 0;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  std::vector<std::string> sheet_parts_;
  std::vector<std::string> strings_;
  std::vector<Shown> styles_;
  bool from_1904_ = false;
};

Workbook::Workbook(std::string bytes, std::size_t most_bytes)
    : parts_(std::make_unique<Parts>(std::move(bytes), most_bytes)) {
  sheets_ = parts_->read_contents();
}

Workbook::~Workbook() = default;

std::string Workbook::text_of(std::size_t sheet) { return parts_->text_of(sheet); }

}  // namespace ravine::formula

#else

namespace ravine::formula {

class Workbook::Parts {};

Workbook::Workbook(std::string /*bytes*/, std::size_t /*most_bytes*/) {
  throw std::runtime_error(
      "this Ravine was built without libzip and pugixml, which read workbooks; save it as CSV");
}

Workbook::~Workbook() = default;

std::string Workbook::text_of(std::size_t /*sheet*/) { return {}; }

}  // namespace ravine::formula

#endif

// Writes small Excel workbooks, for the tests and the fuzzer of their reader.
#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ravine::test {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

/// A ZIP archive that stores its files as they are. With `stated_size`, it claims that for each.
inline std::string zip_of(const NamedTexts& files, std::size_t stated_size = 0) {
  const auto little_endian = [](std::uint64_t number, int bytes) {
    std::string text;
    for (; bytes > 0; --bytes, number >>= 8U) text += static_cast<char>(number & 0xFFU);
    return text;
  };
  std::string body;
  std::string directory;
  for (const auto& [name, text] : files) {
    boost::crc_32_type crc;
    crc.process_bytes(text.data(), text.size());
    const std::string header = little_endian(20, 10) + little_endian(crc.checksum(), 4) +
                               little_endian(text.size(), 4) +
                               little_endian(stated_size > 0 ? stated_size : text.size(), 4) +
                               little_endian(name.size(), 4);
    directory += "PK\x01\x02" + little_endian(20, 2) + header + little_endian(0, 10) +
                 little_endian(body.size(), 4) + name;
    body += "PK\x03\x04" + header + name + text;
  }
  return body + directory + "PK\x05\x06" + little_endian(0, 4) + little_endian(files.size(), 2) +
         little_endian(files.size(), 2) + little_endian(directory.size(), 4) +
         little_endian(body.size(), 6);
}

/// Each sheet is a name and its `<row>` elements. The shared strings are `t` and `y`. Style 1 is a
/// date, 2 a clock time, and 3 the format `format`.
inline NamedTexts workbook_parts(const NamedTexts& sheets, const std::string& format = "0.0") {
  NamedTexts parts{
      {"xl/strings.xml", "<sst><si><t>t</t></si><si><r><t>y</t></r><r><t> (m)</t></r></si></sst>"},
      {"xl/styles.xml", "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='" + format +
                            "'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/>"
                            "<xf numFmtId='21'/><xf numFmtId='164'/></cellXfs></styleSheet>"}};
  std::string links =
      "<Relationship Id='s' Type='/sharedStrings' Target='strings.xml'/>"
      "<Relationship Id='f' Type='/styles' Target='/xl/styles.xml'/>";
  std::string tabs;
  for (const auto& [name, rows] : sheets) {
    links += "<Relationship Id='" + name + "' Type='/worksheet' Target='" + name + ".xml'/>";
    tabs += "<sheet name='" + name + "' r:id='" + name + "'/>";
    parts.emplace_back("xl/" + name + ".xml",
                       "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  parts.emplace_back("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
  parts.emplace_back("xl/workbook.xml", "<workbook><sheets>" + tabs + "</sheets></workbook>");
  return parts;
}

}  // namespace ravine::test

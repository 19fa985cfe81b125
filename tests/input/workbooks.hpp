// Writes small .xlsx workbooks in memory.
#pragma once

#include <fmt/core.h>
#include <zip.h>

#include <map>
#include <string>
#include <vector>

namespace pathwise {

using Parts = std::map<std::string, std::string>;

inline std::string zipped(const Parts& parts, int method = ZIP_CM_DEFLATE) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  zip_source_keep(buffer);
  for (const auto& [name, bytes] : parts) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
    zip_set_file_compression(archive, index, method, 1);
  }
  zip_close(archive);
  zip_stat_t status;
  zip_source_stat(buffer, &status);
  std::string bytes(status.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_free(buffer);
  return bytes;
}

struct SheetXml {
  std::string attributes;
  std::string rows;
};

// Style 1 is a date, 2 a month, 3 an amount in euros, and 4 a date with a time.
inline Parts parts_of(const std::vector<SheetXml>& sheets, const std::string& properties = "") {
  const auto link = [](const std::string& id, const std::string& type, const std::string& target) {
    return fmt::format("<Relationship Id='{}' Type='http://x/{}' Target='{}'/>", id, type, target);
  };
  Parts parts{{"_rels/.rels", "<Relationships>" + link("a", "officeDocument", "xl/workbook.xml") +
                                  "</Relationships>"},
              {"xl/strings.xml",
               "<sst><si><t>Month</t></si><si><r><t>g</t></r><r><t>as</t></r><rPh><t>x</t></rPh></"
               "si></sst>"},
              {"xl/styles.xml",
               "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$-409]mmm\\-yy;@'/>"
               "<numFmt numFmtId='165' formatCode='0.000 "
               "&quot;Euro/day&quot;'/></numFmts><cellXfs><xf numFmtId='0'/>"
               "<xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/><xf "
               "numFmtId='22'/></cellXfs></styleSheet>"}};
  std::string names;
  std::string links =
      link("s", "styles", "styles.xml") + link("t", "sharedStrings", "/xl/strings.xml");
  for (std::size_t index = 0; index < sheets.size(); ++index) {
    const std::string part = fmt::format("worksheets/{}.xml", index);
    names += fmt::format("<x:sheet {} r:id='r{}'/>", sheets[index].attributes, index);
    links += link(fmt::format("r{}", index), "worksheet", part);
    parts["xl/" + part] =
        "<worksheet><sheetData>" + sheets[index].rows + "</sheetData></worksheet>";
  }
  parts["xl/workbook.xml"] = fmt::format(
      "<x:workbook><x:workbookPr {}/><x:sheets>{}</x:sheets></x:workbook>", properties, names);
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  return parts;
}

}  // namespace pathwise

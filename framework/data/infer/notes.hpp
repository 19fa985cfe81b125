// The text around a table's numbers: titles, a row of units, section headings and footnotes.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "data/tables/table.hpp"

namespace pathwise {

/// Texts of a table, each with its row.
using Texts = std::vector<std::pair<std::string, Row>>;

/// The rows without numbers near the header and at the file's end. Those with a time, such as
/// "Downloaded at 16:10 CST", say nothing of the table and are left out.
Texts notes_of(const Table& table);

/// The lines above the header.
std::string title_of(const Table& table);

/// A column's header, and its cell in a row of units or a section heading just below that.
std::string caption_of(const Table& table, int column);

/// The name of the column's group, from the row above the header. Empty if there is none.
std::string group_of(const Table& table, int column);

/// Whether one schema suits both tables: they have the same headers, and their notes agree.
bool can_share_schema(const Table& one, const Table& other);

/// Throws InputError if a line between the quotes begins another market, currency or load.
void require_one_section(const Table& table, int value_column, const std::string& commodity);

}  // namespace pathwise

// Writes a PivotTable for people, papers and programs.
#pragma once

#include "results/study/pivot_table.hpp"

namespace litebed::results {

enum class TableFormat : std::uint8_t { text, markdown, latex, csv };

/// Throws an InputError for a name that is none of them.
TableFormat table_format_named(const std::string& name);

/// Without a final line break. It adds to the table's warnings what the format cannot show.
std::string format_table(PivotTable& table, TableFormat format);

/// `text` is the table in the format that the user has asked for, if any.
std::string encode(const PivotTable& table, const std::optional<std::string>& text);

}  // namespace litebed::results

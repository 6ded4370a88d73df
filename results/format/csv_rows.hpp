#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::results {

/// Reads a CSV table that a run has written, and calls `take` for each row with the cells of `columns`, in
/// that order. There are no rows if the file or one of the columns is missing.
void read_rows(const Path& file, std::initializer_list<const char*> columns,
               const std::function<void(const std::vector<std::string_view>&)>& take);

/// The number in a cell; 0 if there is none.
double number_in(std::string_view cell);

}  // namespace litebed::results

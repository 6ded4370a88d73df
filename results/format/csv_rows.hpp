#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::results {

/// Calls `take` with these columns of each row of a table that a run has written. There are no rows if the
/// file or one of the columns is missing.
void read_rows(const Path& file, std::initializer_list<const char*> columns,
               const std::function<void(const std::vector<std::string_view>&)>& take);

/// A cell of such a row; 0 if it is empty.
double number_in(std::string_view cell);

}  // namespace litebed::results

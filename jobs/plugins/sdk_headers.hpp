#pragma once

#include <string_view>
#include <vector>

namespace litebed::jobs {

struct SdkHeader {
  std::string_view name;
  std::string_view text;
};

/// The files of <litebed/...>, as this program was built with them.
std::vector<SdkHeader> sdk_headers();

}  // namespace litebed::jobs

#include "io/log/log.hpp"

#include <map>
#include <mutex>

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

void write(spdlog::level::level_enum level, const std::string& text) {
  static spdlog::logger logger("litebed", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger.log(level, spdlog::string_view_t(printable(text)));
}

}  // namespace

void log_info(const std::string& text) { write(spdlog::level::info, text); }

void log_warning(const std::string& text) {
  constexpr std::size_t kMostRecent = 100;
  static std::mutex mutex;
  static std::map<std::string, std::chrono::steady_clock::time_point> recent;
  const std::lock_guard lock(mutex);
  const auto now = std::chrono::steady_clock::now();
  std::erase_if(recent, [&](const auto& entry) { return now - entry.second > std::chrono::seconds(10); });
  if (recent.size() < kMostRecent && recent.try_emplace(text, now).second) write(spdlog::level::warn, text);
}

}  // namespace litebed::io

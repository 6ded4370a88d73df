#include "io/log/log.hpp"

#include <map>
#include <mutex>

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

std::shared_ptr<spdlog::details::thread_pool> log_thread;

std::shared_ptr<spdlog::logger> direct_logger() {
  return std::make_shared<spdlog::logger>("litebed", std::make_shared<spdlog::sinks::stderr_sink_mt>());
}

std::shared_ptr<spdlog::logger>& logger() {
  static std::shared_ptr<spdlog::logger> current = direct_logger();
  return current;
}

void write(spdlog::level::level_enum level, const std::string& text) {
  logger()->log(level, spdlog::string_view_t(printable(text)));
}

}  // namespace

BackgroundLog::BackgroundLog() {
  constexpr std::size_t kMostQueued = 1024;
  log_thread = std::make_shared<spdlog::details::thread_pool>(kMostQueued, 1);
  logger() = std::make_shared<spdlog::async_logger>("litebed", logger()->sinks().front(), log_thread,
                                                    spdlog::async_overflow_policy::overrun_oldest);
}

BackgroundLog::~BackgroundLog() {
  logger() = direct_logger();
  log_thread.reset();
}

void silence_log() { logger()->set_level(spdlog::level::off); }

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

#include "runner/live/run_link.hpp"

#include "io/text/strings.hpp"
#include "runner/live/live_messages.hpp"

namespace litebed::runner {

std::pair<std::uint64_t, std::string_view> RunLink::split(std::string_view line) {
  const std::size_t blank = line.find(' ');
  return {io::parse_count(line.substr(0, blank)).value_or(0), line.substr(blank + 1)};
}

void RunLink::ask(std::string_view line, OnReply on_reply) {
  if (line.find('\n') != std::string_view::npos) return on_reply("");
  open_[++tickets_] = {std::move(on_reply), std::chrono::steady_clock::now() + std::chrono::seconds(5)};
  channel_.send_line(std::to_string(tickets_).append(" ").append(line));
}

void RunLink::ask_to_stop() {
  ask(to_line(LiveRequest(SteeringOrder{})), [](const std::string& /*reply*/) {});
}

void RunLink::poll() {
  if (!was_asked()) return;
  while (const auto line = channel_.receive_line()) {
    const auto [ticket, reply] = split(*line);
    if (const auto question = open_.extract(ticket)) question.mapped().on_reply(std::string(reply));
  }
  while (!open_.empty() && open_.begin()->second.deadline < std::chrono::steady_clock::now())
    open_.extract(open_.begin()).mapped().on_reply("");
}

void RunLink::give_up() {
  poll();
  for (const auto& [ticket, question] : std::exchange(open_, {})) question.on_reply("");
}

}  // namespace litebed::runner

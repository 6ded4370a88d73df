#include "cli/story_view.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/terminal.hpp"
#include "io/text/strings.hpp"

namespace litebed::cli {
namespace {

using results::RequestStory;
using results::StoryStep;

std::string router_name(const RequestStory& story, const std::string& vid) {
  return story.labels.contains(vid) ? fmt::format("{} ({})", story.labels.at(vid), vid) : vid;
}

std::string for_how_long(const StoryStep& step) {
  return step.wait_ms ? fmt::format("for {:g} ms", *step.wait_ms) : "until the run ends";
}

std::string describe_verdict(const StoryStep& step, const std::string& to) {
  std::string text = step.handler.value_or("") + ": " + step.verdict.value_or("");
  if (step.had_object == false && step.stored.empty())
    text += step.packet == "request" ? " (a miss)" : " (not stored)";
  if (step.verdict == "hold") text += ", " + for_how_long(step);
  if (!step.to.empty()) text += ", toward " + to;
  if (!step.stored.empty()) text += "; stores " + io::some_of(step.stored);
  if (!step.evicted.empty()) text += "; evicts " + io::some_of(step.evicted);
  return text;
}

std::string describe_wait(const StoryStep& step, const std::string& to) {
  if (!step.ahead) return fmt::format("waits {} ({})", for_how_long(step), step.cause);
  return fmt::format("waits {} in the {}{}", for_how_long(step),
                     step.to.empty() ? step.cause : "queue to " + to,
                     *step.ahead == 0 ? "" : fmt::format(", behind {} more", *step.ahead));
}

std::string describe_step(const RequestStory& story, const StoryStep& step) {
  using enum StoryStep::Event;
  const std::string to = router_name(story, step.to);
  switch (step.event) {
    case send:
      return fmt::format("{} sends it toward {}{}",
                         step.handler.value_or(step.packet_number == 1 ? "the client" : "a handler"), to,
                         step.object.empty() ? "" : ", for object " + step.object);
    case retry:
      return "the client has timed out, and asks " + to + " again";
    case handler:
      return describe_verdict(step, to);
    case resume:
      return describe_verdict(step, to) + ", after holding it";
    case origin:
      return "the origin answers";
    case wait:
      return describe_wait(step, to);
    case link:
      return "leaves for " + to +
             (step.transmit_ms > 0 ? fmt::format(", {:g} ms to transmit", *step.transmit_ms) : "") +
             (step.delay_ms > 0 ? fmt::format(", {:g} ms on the way", *step.delay_ms) : "");
    case drop:
      return fmt::format("dropped{}: {}", step.to.empty() ? "" : " on the link to " + to, step.cause);
    case complete:
      return "the client has the object";
    case fail:
      return "the request fails, since its retries or the run have ended";
  }
  return "";
}

}  // namespace

void show_story(const RequestStory& story) {
  const double start = story.steps.front().time_ms;
  print(fmt::format("Request {} of run {}: {} asks for object {}, at {:.6f} s{}.", story.request, story.run,
                    router_name(story, story.client), story.object, start / 1000,
                    story.measured ? "" : ", in the warm-up"));
  Table table{{"ms", "router", "packet", "what happens"}};
  const bool has_several =
      std::ranges::any_of(story.steps, [](const StoryStep& step) { return step.packet_number > 1; });
  for (const StoryStep& step : story.steps) {
    table.push_back({fmt::format("{:.3f}", step.time_ms - start), router_name(story, step.router),
                     has_several ? fmt::format("{} #{}", step.packet, step.packet_number) : step.packet,
                     describe_step(story, step)});
    for (const std::string& line : step.log) table.push_back({"", "", "", "  log: " + line});
  }
  print(table);
  if (story.steps_left_out > 0)
    print(fmt::format("... and {} more steps of packets that it set off", story.steps_left_out));
  std::vector<std::string> keepers;
  keepers.reserve(story.kept_at.size());
  for (const std::string& vid : story.kept_at) keepers.push_back(router_name(story, vid));
  print(fmt::format("Outcome: {}{}. Retries: {}. Kept by {}.", story.outcome,
                    story.served_by
                        ? fmt::format(", from {} after {:g} ms", router_name(story, *story.served_by),
                                      story.latency_ms.value_or(0))
                        : "",
                    story.retries, keepers.empty() ? "no cache" : io::some_of(keepers, 20)));
}

}  // namespace litebed::cli

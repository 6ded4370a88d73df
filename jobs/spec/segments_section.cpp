// Reads `content.segment` and `requests.window`, which turn each request into a download.
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

srouter::WindowSettings read_window(const Setting& window) {
  using Control = srouter::WindowSettings::Control;
  if (window.is_number()) return {Control::fixed, static_cast<std::uint32_t>(window.count(1, 1'000'000))};
  return {static_cast<Control>(window.choice({"aimd", "cubic"}))};
}

}  // namespace

void read_segments(const SpecContext& context) {
  // A full queue can drop the same segment several times in a row, and one failed segment fails its download.
  constexpr std::uint32_t kSegmentRetries = 15;
  const auto segment = context.find("content", "segment");
  const auto window = context.find("requests", "window");
  if (window && !segment) window->fail("a window counts segments, so it needs content.segment");
  if (!segment) return;

  srouter::Scenario& scenario = context.experiment.scenario;
  if (!scenario.workload) segment->fail(R"(this goes only with "requests" or "apps")");
  if (segment->size() == Bytes{}) segment->expected("a size above 0");
  if (!scenario.objects.has_tables() && !scenario.objects.has_same_sizes())
    segment->fail(R"(objects of different sizes need a popularity with "sampler": "table" for this)");
  context.scope->objects = scenario.objects = scenario.objects.in_segments(segment->size());
  if (scenario.objects.objects() > INT32_MAX)
    segment->fail("there would be more than 2,147,483,647 segments; make them larger, or the objects fewer");

  if (window) scenario.workload->window = read_window(*window);
  if (!context.find("requests", "retries")) scenario.workload->retries = kSegmentRetries;
  Forecast& forecast = context.experiment.forecast;
  forecast.requests *= scenario.objects.segments()->per_request();
  forecast.requests_per_second *= scenario.objects.segments()->per_request();
}

}  // namespace litebed::jobs

// Reads `links` and `capture`. A link's settings come from `links.overrides` first, then from the topology,
// and then from the defaults in `links`.
#include <fmt/format.h>
#include <litebed/queue.hpp>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/parts.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

using srouter::LinkId;
using srouter::LinkSettings;

srouter::Bandwidth read_bandwidth(const Setting& bandwidth, InputCache& inputs) {
  if (!bandwidth.is_object()) return {bandwidth.bitrate(), nullptr};
  bandwidth.allow_only(keys_of("bandwidth"));
  return {{}, inputs.capacity_trace(bandwidth)};
}

srouter::Loss read_loss(const Setting& setting) {
  if (!setting.is_object()) return {.in_good = setting.fraction()};
  setting.allow_only(keys_of("loss"));
  srouter::Loss loss{.good_to_bad = setting["good_to_bad"].fraction(),
                     .bad_to_good = setting["bad_to_good"].fraction()};
  if (const auto share = setting.find("in_good")) loss.in_good = share->fraction();
  if (const auto share = setting.find("in_bad")) loss.in_bad = share->fraction();
  return loss;
}

double read_weight(const Setting& weight) {
  if (weight.number() < 1e-6 || weight.number() > 1e9) weight.expected("a number from 1e-6 to 1e9");
  return weight.number();
}

/// Gives each link the settings that the topology states, and the defaults from `links` for the rest.
void combine_with_topology(const std::optional<Setting>& section, const SpecContext& context) {
  LinkSettings common;
  common.delay = context.scope->topology->fallback_delay;
  if (section) common = read_link_patch(*section, "links", context).applied_to(common);
  const auto& stated = context.scope->topology->links;
  auto& links = context.experiment.scenario.links;
  links.kind_of = stated.kind_of;
  const bool job_has_delay = section && section->find("delay");
  const bool job_has_packets = section && section->find("queue") && (*section)["queue"].find("packets");
  std::map<const std::string*, srouter::QueueSettings> queues;
  for (const StatedLinkSettings& from_file : stated.kinds) {
    LinkSettings& settings = links.kinds.emplace_back(common);
    settings.delay = from_file.delay.value_or(
        job_has_delay ? common.delay : from_file.delay_by_length.value_or(common.delay));
    settings.weight = from_file.weight.value_or(common.weight);
    settings.jitter = from_file.jitter.value_or(common.jitter);
    settings.queue.bytes = from_file.queue_bytes.value_or(common.queue.bytes);
    settings.queue.packets = from_file.queue_packets.value_or(
        from_file.queue_bytes && !job_has_packets ? srouter::kNoPacketLimit : common.queue.packets);
    if (const std::string* policy = from_file.queue_policy.get()) {
      const std::string file = context.job["topology"]["file"].text();
      if (!queues.contains(policy))
        queues[policy] = read_queue(Setting(io::parse_json(*policy, file), "a queue of " + file), context);
      settings.queue.policy = queues[policy].policy;
    }
    if (from_file.bandwidth) settings.bandwidth = {*from_file.bandwidth, nullptr};
    if (from_file.loss) settings.loss = {.in_good = *from_file.loss};
  }
}

void notify_of_unused_defaults(const Setting& section, const SpecContext& context) {
  const auto& stated = context.scope->topology->links;
  const auto notify_of = [&](const char* key, auto member) {
    const auto is_stated = [&](std::uint32_t kind) { return static_cast<bool>(stated.kinds[kind].*member); };
    const auto count =
        static_cast<std::size_t>(std::count_if(stated.kind_of.begin(), stated.kind_of.end(), is_stated));
    if (!section.find(key) || count == 0) return;
    context.scope->notify(fmt::format(
        R"(the topology gives {1} of {2} links a {0}, and links.{0} fills in only the others; "links.overrides" can replace all)",
        key, (count + 1) / 2, stated.kind_of.size() / 2));
  };
  notify_of("delay", &StatedLinkSettings::delay);
  notify_of("weight", &StatedLinkSettings::weight);
  notify_of("bandwidth", &StatedLinkSettings::bandwidth);
  notify_of("loss", &StatedLinkSettings::loss);
  notify_of("jitter", &StatedLinkSettings::jitter);
  if (section.find("queue") && section["queue"].find("packets"))
    notify_of("queue", &StatedLinkSettings::queue_packets);
  if (section.find("queue") && section["queue"].find("bytes"))
    notify_of("queue", &StatedLinkSettings::queue_bytes);
  if (section.find("queue") && section["queue"].find("policy"))
    notify_of("queue", &StatedLinkSettings::queue_policy);
}

void patch_links(const Setting& entry, const char* section, const SpecContext& context) {
  auto patch = read_link_patch(entry, section, context);
  auto& links = context.experiment.scenario.links;
  for (const LinkId link : context.scope->links(entry))
    links.kind_of[link] = patch.patched_kind(links.kind_of[link], links);
}

void read_captures(const Setting& captures, const SpecContext& context) {
  auto& links = context.experiment.scenario.captures;
  for (const Setting& entry : captures.items()) {
    entry.allow_only(keys_of("capture"));
    if (entry.keys().empty()) entry.expected(R"(a link, as "a" and "b")");
    const LinkId link = context.scope->links(entry).front();
    if (std::count(links.begin(), links.end(), link) > 0) entry.fail("this link is listed twice");
    links.push_back(link);
  }
}

}  // namespace

srouter::QueueSettings read_queue(const Setting& queue, const SpecContext& context) {
  srouter::QueueSettings settings;
  if (const auto bytes = queue.find("bytes")) settings = {srouter::kNoPacketLimit, bytes->size(), nullptr};
  if (const auto packets = queue.find("packets")) settings.packets = packets->count();
  const auto policy = queue.find("policy");
  // Drop-tail is what a queue does by itself.
  if (!policy || policy->text() == "droptail") {
    queue.allow_only(keys_of("any_queue"));
    return settings;
  }
  if (context.scope->registry->find(QueuePolicy::kKind, policy->text()) == nullptr) {
    std::vector<std::string> known = context.scope->registry->names(QueuePolicy::kKind);
    known.emplace_back("droptail");
    policy->fail("unknown queue policy " + io::in_quotes(policy->text()) +
                 io::suggest(policy->text(), known));
  }
  settings.policy = std::make_shared<srouter::PartFactory<QueuePolicy>>(
      read_part_factory<QueuePolicy>(*policy, queue, {keys_of("any_queue")}, context.scope));
  return settings;
}

SettingsPatch<LinkSettings> read_link_patch(const Setting& entry, const char* section,
                                            const SpecContext& context) {
  entry.allow_only(keys_of(section));
  SettingsPatch<LinkSettings> patch;
  patch.take(entry, "delay", &LinkSettings::delay, &Setting::time);
  patch.take(entry, "jitter", &LinkSettings::jitter, &Setting::time);
  patch.take(entry, "reorder", &LinkSettings::reorder, &Setting::boolean);
  patch.take(entry, "reorder", &LinkSettings::states_reorder,
             [](const Setting& /*either way*/) { return true; });
  patch.take(entry, "bandwidth", &LinkSettings::bandwidth,
             [&](const Setting& value) { return read_bandwidth(value, context.inputs); });
  patch.take(entry, "loss", &LinkSettings::loss, read_loss);
  patch.take(entry, "queue", &LinkSettings::queue,
             [&](const Setting& value) { return read_queue(value, context); });
  patch.take(entry, "weight", &LinkSettings::weight, read_weight);
  return patch;
}

void check_link(const LinkSettings& settings, LinkId link, const Setting& error_at, const Scope& scope) {
  if (settings.jitter <= settings.delay) return;
  error_at.fail(fmt::format("the link from {} to {} has a jitter of {}, which is more than its delay of {}",
                            io::in_quotes(scope.graph().vid(scope.graph().from(link))),
                            io::in_quotes(scope.graph().vid(scope.graph().to(link))),
                            to_text(settings.jitter), to_text(settings.delay)));
}

void read_links(const SpecContext& context) {
  const Scope& scope = *context.scope;
  const auto section = context.job.find("links");
  combine_with_topology(section, context);
  if (const auto listed = context.job["topology"].find("links")) {
    for (const Setting& entry : listed->items()) {
      if (!scope.topology->left_out.contains(entry["a"].name())) patch_links(entry, "listed_link", context);
    }
  }
  if (section) notify_of_unused_defaults(*section, context);
  if (const auto overrides = section ? section->find("overrides") : std::nullopt) {
    for (const Setting& entry : overrides->items()) patch_links(entry, "link_override", context);
  }
  const Setting error_at = section.value_or(context.job["topology"]);
  for (LinkId link = 0; link < scope.graph().links(); ++link) {
    check_link(context.experiment.scenario.links[link], link, error_at, scope);
  }
  if (const auto captures = context.job.find("capture")) read_captures(*captures, context);
}

}  // namespace litebed::jobs

// Reads `content.chunks`, and turns the workload of whole objects into a workload of chunks.
#include <numeric>

#include <fmt/format.h>

#include "jobs/settings/keys.hpp"
#include "jobs/spec/distributions.hpp"
#include "jobs/spec/memory_estimate.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/workload/viewers.hpp"

namespace litebed::jobs {
namespace {

/// The resolution of a viewing curve. 720 has many divisors, so most even cuts are exact.
constexpr std::size_t kViewingParts = 720;

Viewing read_viewing(const std::optional<Setting>& given) {
  Viewing viewing(kViewingParts, 1);
  if (given && given->is_list()) {
    viewing = read_weights(*given);
    if (viewing.size() > 1000) given->expected("at most 1000 numbers");
    const double most = *std::max_element(viewing.begin(), viewing.end());
    for (double& share : viewing) share /= most;
  } else if (given) {
    given->allow_only(keys_of("viewing"));
    const double shape = (*given)["shape"].positive_number();
    const double scale = (*given)["scale"].positive_number();
    for (std::size_t part = 0; part < kViewingParts; ++part)
      viewing[part] = std::exp(-std::pow(static_cast<double>(part) / kViewingParts / scale, shape));
  }
  return viewing;
}

Chunking read_chunking(const Setting& chunks) {
  const Viewing viewing = read_viewing(chunks.find("viewing"));
  const auto count = chunks.find("count");
  if (count.has_value() == chunks.find("distance").has_value())
    chunks.fail(R"(give either a "count" or a "distance")");
  const bool optimal = chunks.find("cut") && chunks["cut"].choice({"even", "optimal"}) == 1;
  return (optimal ? chunk_optimally : chunk_evenly)(viewing,
                                                    count ? count->count(1, viewing.size()) : viewing.size(),
                                                    count ? -1 : chunks["distance"].fraction());
}

/// Each chunk's share of all chunk requests, from its object's share and the chunk's reach.
std::vector<double> shares_of_chunks(const std::vector<double>& shares, const std::vector<double>& reach) {
  const double per_viewer = std::accumulate(reach.begin(), reach.end(), 0.0);
  std::vector<double> chunks;
  for (const double share : shares) {
    for (const double viewers : reach) chunks.push_back(share * viewers / per_viewer);
  }
  return chunks;
}

/// Each chunk becomes an object named "OBJECT/N", at the origins of the whole object.
srouter::Objects catalog_of_chunks(const srouter::Objects& whole, const Chunking& chunking) {
  auto facts = std::make_shared<srouter::ObjectFacts>();
  std::vector<RouterId> object_origins;
  for (ObjectId object = 0; object < whole.objects(); ++object) {
    facts->popularity.push_back(whole.popularity(object));
    const auto offset = [&](std::size_t chunk) {
      return whole.size(object).count * chunking.bounds[chunk] / chunking.bounds.back();
    };
    for (std::size_t chunk = 0; chunk < chunking.reach.size(); ++chunk) {
      facts->names.push_back(fmt::format("{}/{}", whole.name(object), chunk + 1));
      facts->sizes.push_back({offset(chunk + 1) - offset(chunk)});
      object_origins.insert(object_origins.end(), whole.origins_of(object).begin(),
                            whole.origins_of(object).end());
    }
  }
  facts->popularity = shares_of_chunks(facts->popularity, chunking.reach);
  return {std::move(facts), Bytes{}, whole.origins(), whole.origins_of(0).size(), std::move(object_origins)};
}

}  // namespace

void read_chunks(const SpecContext& context) {
  const auto chunks = context.find("content", "chunks");
  if (!chunks) return;
  Experiment& experiment = context.experiment;
  if (!experiment.demand) chunks->fail("this goes only with requests that are generated");
  chunks->allow_only(keys_of("chunks"));
  refuse_without_tables(*experiment.demand->popularities.front()->facts(), *chunks);
  const auto viewers = std::make_shared<Viewers>(
      Viewers{read_chunking(*chunks), experiment.scenario.objects,
              chunks->find("playback") ? (*chunks)["playback"].bitrate() : Bitrate{},
              experiment.demand->requests, experiment.scenario.seed});
  const std::vector<double>& reach = viewers->chunking.reach;
  const auto objects = static_cast<double>(viewers->whole.objects() * reach.size());
  if (objects > INT32_MAX) chunks->fail("there would be more than 2,147,483,647 chunks");
  refuse_unless_fits(catalog_memory(objects, 1 + experiment.demand->popularities.size()), *chunks);
  context.scope->objects = experiment.scenario.objects = catalog_of_chunks(viewers->whole, viewers->chunking);
  auto& open = experiment.scenario.workload->open;
  open = [arrivals = open, viewers] { return view_in_chunks(arrivals(), viewers); };
  experiment.figures = {{"chunks.count", reach.size()}, {"chunks.distance", viewers->chunking.distance}};

  // The models and the forecast read the Demand, so restate its rates and popularities for chunks.
  const double per_viewer = std::accumulate(reach.begin(), reach.end(), 0.0);
  auto demand = std::make_shared<Demand>(*experiment.demand);
  for (Demand::Client& client : demand->clients) client.rate *= per_viewer;
  for (auto& popularity : demand->popularities)
    popularity = std::make_shared<Popularity>(shares_of_chunks(popularity->facts()->popularity, reach));
  experiment.demand = demand;
}

}  // namespace litebed::jobs

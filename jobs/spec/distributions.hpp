// Reads the distributions of object popularity and object size.
#pragma once

#include "jobs/settings/setting.hpp"
#include "jobs/workload/popularity.hpp"
#include "jobs/workload/sizes.hpp"

namespace litebed::jobs {

/// `objects` is the key `content.objects`.
Popularity read_popularity(const Setting& popularity, const std::optional<Setting>& objects,
                           std::uint64_t seed);

/// Fails at `setting`, which needs a table of all objects, unless the catalog has tables.
void refuse_without_tables(const srouter::ObjectFacts& facts, const Setting& setting);

/// An object's size depends only on its id and the seed, not on the order in which sizes are asked for.
Sizes read_sizes(const std::optional<Setting>& size, std::uint64_t seed);

/// Reads a list of numbers that are not negative, and not all 0.
std::vector<double> read_weights(const Setting& list);

}  // namespace litebed::jobs

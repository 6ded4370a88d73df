#include "results/metrics/similarity.hpp"

#include <algorithm>

#include "io/input_error.hpp"
#include "io/text/csv_writer.hpp"
#include "results/format/csv_rows.hpp"

namespace litebed::results {
namespace {

std::optional<double> jaccard(const std::set<std::string>& first, const std::set<std::string>& second) {
  const auto both = static_cast<std::size_t>(
      std::count_if(first.begin(), first.end(), [&](const auto& item) { return second.contains(item); }));
  return io::ratio(both, first.size() + second.size() - both);
}

}  // namespace

Similarity similarity(CacheContents first, CacheContents second) {
  for (const auto& [router, objects] : second) first[router];
  std::set<std::string> all_first;
  std::set<std::string> all_second;
  double sum = 0;
  std::size_t routers = 0;
  for (const auto& [router, objects] : first) {
    all_first.insert(objects.begin(), objects.end());
    all_second.insert(second[router].begin(), second[router].end());
    const auto index = jaccard(objects, second[router]);
    sum += index.value_or(0);
    routers += index ? 1U : 0U;
  }
  return {io::ratio(sum, routers), jaccard(all_first, all_second)};
}

CacheContents read_contents(const Path& run_folder) {
  CacheContents contents;
  read_rows(run_folder / "router_objects.csv", {"router", "object", "figure"}, [&](const auto& cells) {
    if (cells[2] == "held") contents[std::string(cells[0])].emplace(cells[1]);
  });
  if (contents.empty())
    throw InputError(
        run_folder.string() +
        R"( does not say what its caches held; name a folder such as results/runs/001, of a job with {"use": "contents"} after its caches)");
  return contents;
}

}  // namespace litebed::results

// The maps of N. Spring, R. Mahajan and D. Wetherall, "Measuring ISP Topologies with Rocketfuel".
#include "jobs/topology/topology_file.hpp"

#include <algorithm>

#include "jobs/text/line_reader.hpp"
#include "jobs/text/quantities.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

using Words = std::vector<std::string_view>;

bool is_integer(std::string_view word) {
  if (word.starts_with('-')) word.remove_prefix(1);
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

bool is_cch_line(const Words& words) {
  return words.size() >= 3 && is_integer(words[0]) &&
         (words[1].starts_with('@') || words[1].starts_with('='));
}

/// `id @place [+] [bb] (degree) [&outside] -> <neighbor>... {outside neighbor}... =name radius`
void read_cch_line(const Words& words, const LineReader& lines, TopologyBuilder& builder) {
  if (!is_cch_line(words)) lines.fail("expected a router's number and then its @place");
  if (words[0].starts_with('-')) return;  // outside the ISP
  auto word = std::find(words.begin(), words.end(), "->");
  if (word == words.end()) lines.fail("expected \"->\" and the router's neighbors");
  const RouterId router = builder.router(words[0]);
  for (++word; word != words.end() && !word->starts_with('='); ++word) {
    if (word->starts_with('{')) continue;
    const std::string_view neighbor = word->size() > 2 ? word->substr(1, word->size() - 2) : "";
    if (!word->starts_with('<') || !word->ends_with('>') || !is_integer(neighbor)) {
      lines.fail("expected a neighbor such as <42>, but got " + in_quotes(*word));
    }
    if (!neighbor.starts_with('-')) builder.link(router, builder.router(neighbor));
  }
  if (word == words.end()) lines.fail("the line ends before the router's =name; is the file cut short?");
}

/// `from to value`, for one direction.
void read_intra_line(const Words& words, LinkValues values, const LineReader& lines,
                     TopologyBuilder& builder) {
  const auto value = words.size() == 3 ? parse_number(words[2]) : std::nullopt;
  if (!value || *value < 0 || *value > 1e9) lines.fail("expected two routers and a number from 0 to 1e9");
  const RouterId from = builder.router(words[0]);
  const RouterId to = builder.router(words[1]);
  builder.link(from, to,
               values == LinkValues::weights ? LinkFacts{.weight = value}
                                             : LinkFacts{.delay = from_seconds(*value / 1e3)});
}

LinkValues values_by_name(const Path& path, const LineReader& lines) {
  const std::string name = lowercase(path.filename().string());
  const bool latencies = name.find("latenc") != std::string::npos;
  if (latencies == (name.find("weight") != std::string::npos)) {
    lines.fail(
        R"(its name does not tell what the numbers are; set "values" to "latencies" (in ms) or "weights")");
  }
  return latencies ? LinkValues::latencies : LinkValues::weights;
}

}  // namespace

std::shared_ptr<const Topology> read_topology(const Path& path, const std::string& name, LinkValues values,
                                              const Notify& notify) {
  LineReader lines(path, name, notify);
  TopologyBuilder builder;
  std::optional<bool> cch;
  while (const auto line = lines.next_statement()) {
    const Words words = split_at_blanks(*line);
    if (!cch) {
      cch = is_cch_line(words);
      if (!*cch && (words.size() != 3 || !parse_number(words[2]))) {
        lines.fail("this is neither of the formats that litebed reads: Rocketfuel .cch and .intra");
      }
      if (*cch && values != LinkValues::by_file_name)
        lines.fail("a .cch map has no numbers for \"values\" to explain");
      if (!*cch && values == LinkValues::by_file_name) values = values_by_name(path, lines);
    }
    *cch ? read_cch_line(words, lines, builder) : read_intra_line(words, values, lines, builder);
  }
  return std::move(builder).finish(name, notify);
}

}  // namespace litebed::jobs

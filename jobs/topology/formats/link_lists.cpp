// Reads the four formats that have one link on each line. `a b` and `b a` are the two directions of one link.
//
//     litelab      a -> b 1 1250000 0.002
//     caida        1|2|-1
//     csv          a,b,5            below a header such as from,to,delay_ms
//     edge_list    a b 5ms 10Mbps queue=20
#include <algorithm>

#include "io/text/table_reader.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/topology/formats/topology_input.hpp"

namespace litebed::jobs {
namespace {

std::string_view before_comment(std::string_view line) {
  return io::trimmed(line.substr(0, std::min(line.find(" #"), line.find("\t#"))));
}

void add_listed_link(TopologyInput& input, std::string_view from, std::string_view to,
                     const Attributes& attributes) {
  if (from.empty() || to.empty()) input.fail("a link needs two routers");
  const RouterId first = input.builder.router(from);
  input.builder.add_direction(first, input.builder.router(to), input.link_settings(attributes));
}

/// The fields are `a -> b [weight [bandwidth [delay [loss]]]]`, in bytes a second, seconds and a fraction.
void read_litelab(TopologyInput& input) {
  while (const auto line = input.lines.next_data_line()) {
    const std::size_t arrow = line->find("->");
    const auto words = io::split_at_blanks(
        before_comment(line->substr(arrow == std::string_view::npos ? line->size() : arrow + 2)));
    if (words.empty() || words.size() > 5)
      input.fail("expected a -> b, and then any of weight, bandwidth, delay and loss");
    Attributes attributes;
    for (std::size_t index = 1; index < words.size(); ++index)
      attributes.emplace_back(std::array{"weight", "bandwidth_Bps", "delay_s", "loss"}[index - 1],
                              words[index]);
    add_listed_link(input, io::trimmed(line->substr(0, arrow)), words[0], attributes);
  }
}

bool is_caida_line(std::string_view line) {
  const auto cells = io::split_cells(line.substr(0, io::kLongestSample), '|');
  return (cells.size() == 3 || cells.size() == 4) && is_whole_number(cells[0]) && is_whole_number(cells[1]) &&
         (cells[2] == "-1" || cells[2] == "0" || cells[2] == "1" || cells[2] == "2");
}

/// The fields are `AS|AS|relationship[|source]`. The relationship is ignored, since routing has no policies.
void read_caida(TopologyInput& input) {
  while (const auto line = input.lines.next_data_line()) {
    if (!is_caida_line(*line)) input.fail("expected two AS numbers and their relationship, as in 1|2|-1");
    const auto cells = io::split_cells(*line, '|');
    add_listed_link(input, cells[0], cells[1], {});
  }
}

/// The columns of a link's two routers, or nullopt if the line is not a header.
std::optional<std::pair<std::size_t, std::size_t>> end_columns(const io::TableReader::Heading& heading) {
  const auto position = [&](std::string_view name) {
    return static_cast<std::size_t>(
        std::find_if(heading.begin(), heading.end(),
                     [&](const std::string& cell) { return io::lowercase(cell) == name; }) -
        heading.begin());
  };
  for (const auto& [from, to] : {std::pair("from", "to"),
                                 {"source", "target"},
                                 {"source", "destination"},
                                 {"src", "dst"},
                                 {"node1", "node2"},
                                 {"a", "b"},
                                 {"u", "v"}}) {
    if (std::max(position(from), position(to)) == heading.size()) continue;
    // "a b" or "u v" may be a link, so they are a header only next to the name of an attribute.
    if (from[1] != 0 || std::any_of(heading.begin(), heading.end(), is_link_attribute))
      return std::pair(position(from), position(to));
  }
  return std::nullopt;
}

bool names_both_ends(const io::TableReader::Heading& heading) { return end_columns(heading).has_value(); }

void read_link_table(TopologyInput& input) {
  io::TableReader table(input.lines, names_both_ends, R"(the columns "from" and "to")");
  const auto [from, to] = *end_columns(table.header());
  while (table.next_row()) {
    Attributes attributes;
    for (std::size_t column = 0; column < table.header().size(); ++column) {
      if (column == from || column == to) continue;
      const bool numeric = table.cell(column).find_first_of("0123456789") == 0;
      attributes.emplace_back(table.header()[column], numeric ? table.decimal(column) : table.cell(column));
    }
    add_listed_link(input, table.name(from), table.name(to), attributes);
  }
}

/// Reads a Python dictionary such as `{'weight': 3, 'delay': '5ms'}`, which NetworkX writes after an edge.
Attributes read_dictionary(std::string_view text, const TopologyInput& input) {
  if (!text.ends_with('}')) input.fail("the link's attributes do not end with }");
  std::string quoted(text.substr(1, text.size() - 2));
  std::erase_if(quoted, [](char letter) { return letter == '\'' || letter == '"'; });
  Attributes attributes;
  for (const std::string& item : io::split_cells(quoted, ',')) {
    const std::size_t colon = item.find(':');
    if (colon != std::string::npos)
      attributes.emplace_back(io::trimmed(item.substr(0, colon)), io::trimmed(item.substr(colon + 1)));
  }
  return attributes;
}

bool is_edge_value(std::string word) {
  std::replace(word.begin(), word.end(), ',', '.');
  return word.find('=') != std::string::npos || io::parse_number(word) || parse_time(word) ||
         parse_bitrate(word) || parse_percentage(word);
}

/// Splits a line of an edge list, without its comment and dictionary. "5 ms" becomes one cell.
std::vector<std::string> edge_cells(std::string_view line, char delimiter) {
  std::vector<std::string> cells;
  line = before_comment(line);
  for (std::string& cell : io::split_cells(line.substr(0, line.find('{')), delimiter)) {
    const bool is_unit =
        cells.size() > 2 && !cell.empty() && !is_edge_value(cell) && is_edge_value("1" + cell);
    is_unit ? cells.back() += cell : cells.emplace_back(std::move(cell));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Turns a cell into an attribute's name and value. Without `key=`, the unit tells which attribute it is.
std::pair<std::string, std::string> read_edge_word(std::string word, char delimiter, TopologyInput& input) {
  const std::string_view value = std::string_view(word).substr(word.find('=') + 1);
  if (io::may_group_thousands(value) && (value.find(',') != std::string_view::npos) != (delimiter == ';')) {
    input.fail(io::in_quotes(value) +
               " may be a fraction or have its thousands grouped; write it another way");
  }
  std::replace(word.begin(), word.end(), ',', '.');
  if (const std::size_t equals = word.find('='); equals != std::string::npos)
    return {word.substr(0, equals), word.substr(equals + 1)};
  if (io::parse_number(word)) return {input.meaning_of_number(), word};
  if (!parse_time(word) && !parse_bitrate(word) && !parse_percentage(word))
    input.fail("expected a number, a quantity with its unit, or key=value, but got " + io::in_quotes(word) +
               "; a name with blanks needs quotes");
  return {parse_time(word) ? "delay" : parse_bitrate(word) ? "bandwidth" : "loss", word};
}

/// The delimiter that makes valid links of the most lines, or 0 if none splits more than half of them. Ties
/// go to the one that finds more values. Names may contain spaces, as in "New York,Boston", or commas, as in
/// Rocketfuel.
char edge_delimiter(const std::vector<std::string>& sample) {
  char best = 0;
  std::pair<std::size_t, std::size_t> best_score;
  for (const char delimiter : io::kDelimiters) {
    std::size_t split_lines = 0;
    std::pair<std::size_t, std::size_t> score;
    for (const std::string& line : sample) {
      const auto cells = edge_cells(line, delimiter);
      split_lines += cells.size() > 1 ? 1U : 0U;
      if (cells.size() < 2 || !std::all_of(cells.begin() + 2, cells.end(), is_edge_value)) continue;
      score = {score.first + 1, score.second + cells.size() - 2};
    }
    if (2 * split_lines > sample.size() && (best == 0 || score > best_score))
      std::tie(best, best_score) = std::pair(delimiter, score);
  }
  return best;
}

void read_edge_list(TopologyInput& input) {
  const char delimiter = edge_delimiter(io::first_lines(input.lines.path(), input.lines.name()));
  std::vector<std::string> first;
  bool first_is_isolated = true;
  std::size_t links = 0;
  while (const auto line = input.lines.next_data_line()) {
    if (line->size() > io::kLongestSample) input.fail("the line is too long for a link");
    if (line->starts_with("% ")) continue;
    if (links == 0 && (line->ends_with('{') || line->starts_with("%%") || line->starts_with('*')))
      input.fail("litebed does not read DOT, Matrix Market or Pajek; convert it to GraphML");
    const std::vector<std::string> cells = edge_cells(*line, delimiter == 0 ? ' ' : delimiter);
    const std::size_t brace = before_comment(*line).find('{');
    if (cells.empty() && brace == std::string_view::npos) continue;
    if (cells.size() < 2) input.fail("expected two routers, but got " + io::in_quotes(*line));
    const auto values = std::span(cells).subspan(2);
    if (std::count_if(values.begin(), values.end(), io::parse_number) > 1)
      input.fail("nothing tells what its numbers are; add a header line such as: from to weight delay_ms");
    Attributes attributes = brace == std::string_view::npos
                                ? Attributes{}
                                : read_dictionary(before_comment(*line).substr(brace), input);
    for (const std::string& word : values) attributes.push_back(read_edge_word(word, delimiter, input));
    add_listed_link(input, cells[0], cells[1], attributes);
    if (links++ == 0) {
      first = cells;
    } else if (std::find_first_of(cells.begin(), cells.begin() + 2, first.begin(), first.begin() + 2) !=
               cells.begin() + 2) {
      first_is_isolated = false;
    }
  }
  // The first line may be a heading if its routers never appear again, or counts if it has the number of
  // links.
  if (links > 2 &&
      (first_is_isolated || (is_whole_number(first[0]) && first[1] == std::to_string(links - 1)))) {
    input.builder.count_for_notice(
        "line, the first, is read as a link; if it is a heading or a count, put # before it");
  }
}

}  // namespace

const TopologyFormat kLiteLab{
    "litelab",
    [](const std::vector<std::string>& sample) { return sample.front().find("->") != std::string::npos; },
    read_litelab};
const TopologyFormat kCaida{"caida",
                            [](const std::vector<std::string>& sample) {
                              return 10 * std::count_if(sample.begin(), sample.end(), is_caida_line) >
                                     9 * std::ssize(sample);
                            },
                            read_caida};
const TopologyFormat kLinkTable{"csv",
                                [](const std::vector<std::string>& sample) {
                                  return io::TableReader::has_header(sample, names_both_ends);
                                },
                                read_link_table};
const TopologyFormat kEdgeList{
    "edge_list", [](const std::vector<std::string>& sample) { return edge_delimiter(sample) != 0; },
    read_edge_list};

}  // namespace litebed::jobs

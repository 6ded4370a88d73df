// The formats with a link on each line. `a b` and `b a` are the two directions of one link.
#include <algorithm>

#include "jobs/text/quantities.hpp"
#include "jobs/text/table_reader.hpp"
#include "jobs/topology/formats/formats.hpp"

namespace litebed::jobs {
namespace {

std::string_view before_comment(std::string_view line) {
  return trimmed(line.substr(0, std::min(line.find(" #"), line.find("\t#"))));
}

void add_listed_link(TopologyInput& input, std::string_view from, std::string_view to,
                     const Attributes& attributes) {
  if (from.empty() || to.empty()) input.fail("a link needs two routers");
  const RouterId first = input.builder.router(from);
  input.builder.add_direction(first, input.builder.router(to), input.link_facts(attributes));
}

/// LiteLab's `a -> b [weight [bytes a second [seconds [loss]]]]`.
void read_litelab(TopologyInput& input) {
  while (const auto line = input.lines.next_statement()) {
    const std::size_t arrow = line->find("->");
    const auto words = split_at_blanks(
        before_comment(line->substr(arrow == std::string_view::npos ? line->size() : arrow + 2)));
    if (words.empty() || words.size() > 5)
      input.fail("expected a -> b, and then any of weight, bandwidth, delay and loss");
    Attributes attributes;
    for (std::size_t index = 1; index < words.size(); ++index)
      attributes.emplace_back(std::array{"weight", "bandwidth_Bps", "delay_s", "loss"}[index - 1],
                              words[index]);
    add_listed_link(input, trimmed(line->substr(0, arrow)), words[0], attributes);
  }
}

bool is_caida_line(std::string_view line) {
  const auto cells = split_cells(line.substr(0, kLongestSample), '|');
  return (cells.size() == 3 || cells.size() == 4) && is_whole_number(cells[0]) && is_whole_number(cells[1]) &&
         is_whole_number(cells[2]);
}

/// CAIDA's `AS|AS|relationship[|source]`. Routing here knows no policies, so the relationship is not used.
void read_caida(TopologyInput& input) {
  while (const auto line = input.lines.next_statement()) {
    if (!is_caida_line(*line)) input.fail("expected two AS numbers and their relationship, as in 1|2|-1");
    const auto cells = split_cells(*line, '|');
    add_listed_link(input, cells[0], cells[1], {});
  }
}

std::optional<std::pair<std::size_t, std::size_t>> end_columns(const TableReader::Heading& heading) {
  const auto position = [&](std::string_view name) {
    return static_cast<std::size_t>(
        std::find_if(heading.begin(), heading.end(),
                     [&](const std::string& cell) { return lowercase(cell) == name; }) -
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
    // Routers may well be called a and b, so those count only beside the name of another column.
    const auto is_name = [](const std::string& cell) {
      return cell.size() > 1 && std::isalpha(static_cast<unsigned char>(cell[0])) != 0 &&
             cell.find_first_of("={") == std::string::npos;
    };
    if (from[1] != 0 || std::any_of(heading.begin(), heading.end(), is_name))
      return std::pair(position(from), position(to));
  }
  return std::nullopt;
}

bool names_both_ends(const TableReader::Heading& heading) { return end_columns(heading).has_value(); }

void read_link_table(TopologyInput& input) {
  TableReader table(input.lines, names_both_ends, R"(the columns "from" and "to")");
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

/// Python's `{'weight': 3, 'delay': '5ms'}`, as NetworkX writes it.
Attributes read_dictionary(std::string_view text, const TopologyInput& input) {
  if (!text.ends_with('}')) input.fail("the link's attributes do not end with }");
  std::string quoted(text.substr(1, text.size() - 2));
  std::erase_if(quoted, [](char letter) { return letter == '\'' || letter == '"'; });
  Attributes attributes;
  for (const std::string& item : split_cells(quoted, ',')) {
    const std::size_t colon = item.find(':');
    if (colon != std::string::npos)
      attributes.emplace_back(trimmed(item.substr(0, colon)), trimmed(item.substr(colon + 1)));
  }
  return attributes;
}

std::pair<std::string, std::string> read_edge_word(std::string word, bool decimal_comma,
                                                   TopologyInput& input) {
  if (decimal_comma) std::replace(word.begin(), word.end(), ',', '.');
  if (const std::size_t equals = word.find('='); equals != std::string::npos)
    return {word.substr(0, equals), word.substr(equals + 1)};
  if (parse_number(word)) return {input.meaning_of_number(), word};
  if (!parse_time(word) && !parse_bitrate(word) && !parse_percentage(word))
    input.fail("expected a number, a quantity with its unit, or key=value, but got " + in_quotes(word));
  return {parse_time(word) ? "delay" : parse_bitrate(word) ? "bandwidth" : "loss", word};
}

/// The one that parts most of the lines. Names may have commas, as Rocketfuel's do, so blanks come before
/// those.
char edge_delimiter(const std::vector<std::string>& sample) {
  for (const char delimiter : {';', '\t', ' ', ','}) {
    const auto parts = [&](const std::string& line) {
      const auto cells = split_cells(before_comment(line), delimiter);
      return cells.size() > 1 && !cells[0].ends_with(',') && !cells[1].starts_with(',') &&
             (delimiter == ' ' || cells[0].find('{') == std::string::npos);
    };
    if (2 * std::count_if(sample.begin(), sample.end(), parts) > std::ssize(sample)) return delimiter;
  }
  return 0;
}

void read_edge_list(TopologyInput& input) {
  const char delimiter = edge_delimiter(first_lines(input.lines.path(), input.lines.name()));
  while (const auto line = input.lines.next_statement()) {
    if (line->size() > kLongestSample) input.fail("the line is too long for a link");
    const std::string_view text = before_comment(*line);
    const std::size_t brace = text.find('{');
    std::vector<std::string> cells = split_cells(text.substr(0, brace), delimiter == 0 ? ' ' : delimiter);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty() && brace == std::string_view::npos) continue;
    if (cells.size() < 2) input.fail("expected two routers, but got " + in_quotes(text));
    const auto values = std::span(cells).subspan(2);
    if (std::count_if(values.begin(), values.end(), parse_number) > 1)
      input.fail("nothing tells what its numbers are; add a header line such as: from to weight delay_ms");
    Attributes attributes =
        brace == std::string_view::npos ? Attributes{} : read_dictionary(text.substr(brace), input);
    for (const std::string& word : values)
      attributes.push_back(read_edge_word(word, delimiter != ',', input));
    add_listed_link(input, cells[0], cells[1], attributes);
  }
}

}  // namespace

const TopologyFormat kLiteLab{
    "litelab",
    [](const std::vector<std::string>& sample) { return sample.front().find("->") != std::string::npos; },
    read_litelab};
const TopologyFormat kCaida{
    "caida", [](const std::vector<std::string>& sample) { return is_caida_line(sample.front()); },
    read_caida};
const TopologyFormat kLinkTable{
    "csv",
    [](const std::vector<std::string>& sample) { return TableReader::has_header(sample, names_both_ends); },
    read_link_table};
const TopologyFormat kEdgeList{
    "edge_list", [](const std::vector<std::string>& sample) { return edge_delimiter(sample) != 0; },
    read_edge_list};

}  // namespace litebed::jobs

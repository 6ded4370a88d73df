#include "jobs/inspection/topology_export.hpp"

#include <sstream>

#include <fmt/format.h>
#include <pugixml.hpp>

#include "io/text/csv_writer.hpp"
#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

using srouter::LinkId;
using srouter::LinkSettings;

/// A link setting that can be exported: its name in the file, and how to get its value.
struct LinkColumn {
  const char* name;
  double (*of)(const LinkSettings&);
};

constexpr std::array<LinkColumn, 6> kLinkColumns{{
    {"delay_ms", [](const LinkSettings& link) { return to_milliseconds(link.delay); }},
    {"jitter_ms", [](const LinkSettings& link) { return to_milliseconds(link.jitter); }},
    {"bandwidth_bps", [](const LinkSettings& link) { return link.bandwidth.mean().bits_per_second; }},
    {"loss", [](const LinkSettings& link) { return link.loss.in_good; }},
    {"queue_packets", [](const LinkSettings& link) { return static_cast<double>(link.queue.packets); }},
    {"weight", [](const LinkSettings& link) { return link.weight; }},
}};

/// Writes one run's network in each of the export formats. If the two directions of any link differ, every
/// direction is written on its own; otherwise each link is written once.
class TopologyWriter {
 public:
  explicit TopologyWriter(const Experiment& experiment)
      : scenario_(experiment.scenario), graph_(*scenario_.graph), labels_(experiment.topology->label_of) {
    labels_.resize(graph_.routers());
    for (const LinkColumn& column : kLinkColumns) {
      bool stated = false;
      for (LinkId link = 0; link < graph_.links(); ++link) {
        stated = stated || column.of(scenario_.links[link]) != column.of({});
        directed_ = directed_ ||
                    column.of(scenario_.links[link]) != column.of(scenario_.links[srouter::reverse(link)]);
      }
      if (stated) columns_.push_back(column);
    }
  }

  void write_csv(const Path& path) const {
    std::vector<std::string> header{"from", "to"};
    for (const LinkColumn& column : columns_) header.emplace_back(column.name);
    io::CsvWriter csv(path, header);
    for (LinkId link = 0; link < graph_.links(); link += step()) {
      csv.text(graph_.vid(graph_.from(link))).text(graph_.vid(graph_.to(link)));
      for (const LinkColumn& column : columns_) csv.text(value(column, link));
      csv.end_row();
    }
    csv.finish();
  }

  void write_dot(const Path& path) const {
    const auto quoted = [](const std::string& text) {
      std::string escaped = "\"";
      for (const char letter : io::printable(text))
        escaped += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string(1, letter);
      return escaped + "\"";
    };
    std::string text = directed_ ? "digraph {\n" : "graph {\n";
    for (RouterId router = 0; router < graph_.routers(); ++router) {
      text += fmt::format("  {}{};\n", quoted(graph_.vid(router)),
                          labels_[router].empty() ? "" : " [label=" + quoted(labels_[router]) + "]");
    }
    for (LinkId link = 0; link < graph_.links(); link += step()) {
      text += fmt::format("  {} {} {}", quoted(graph_.vid(graph_.from(link))), directed_ ? "->" : "--",
                          quoted(graph_.vid(graph_.to(link))));
      for (const LinkColumn& column : columns_)
        text += fmt::format(" [{}=\"{}\"]", column.name, value(column, link));
      text += ";\n";
    }
    io::write_file(path, text + "}\n");
  }

  void write_graphml(const Path& path) const {
    pugi::xml_document document;
    const auto add = [](pugi::xml_node parent, const char* name,
                        std::initializer_list<std::pair<const char*, const char*>> attributes) {
      pugi::xml_node element = parent.append_child(name);
      for (const auto& [key, text] : attributes) element.append_attribute(key) = text;
      return element;
    };
    const pugi::xml_node root =
        add(document, "graphml", {{"xmlns", "http://graphml.graphdrawing.org/xmlns"}});
    add(root, "key", {{"id", "label"}, {"for", "node"}, {"attr.name", "label"}, {"attr.type", "string"}});
    for (const LinkColumn& column : columns_)
      add(root, "key",
          {{"id", column.name}, {"for", "edge"}, {"attr.name", column.name}, {"attr.type", "double"}});
    const pugi::xml_node graph = add(root, "graph", {{"edgedefault", directed_ ? "directed" : "undirected"}});
    for (RouterId router = 0; router < graph_.routers(); ++router) {
      const pugi::xml_node node = add(graph, "node", {{"id", graph_.vid(router).c_str()}});
      if (!labels_[router].empty()) add(node, "data", {{"key", "label"}}).text() = labels_[router].c_str();
    }
    for (LinkId link = 0; link < graph_.links(); link += step()) {
      const pugi::xml_node edge = add(graph, "edge",
                                      {{"source", graph_.vid(graph_.from(link)).c_str()},
                                       {"target", graph_.vid(graph_.to(link)).c_str()}});
      for (const LinkColumn& column : columns_)
        add(edge, "data", {{"key", column.name}}).text() = value(column, link).c_str();
    }
    std::ostringstream text;
    document.save(text, "  ");
    io::write_file(path, text.str());
  }

 private:
  /// The two directions of a link have consecutive ids.
  [[nodiscard]] LinkId step() const { return directed_ ? 1 : 2; }
  [[nodiscard]] std::string value(const LinkColumn& column, LinkId link) const {
    return fmt::format("{}", column.of(scenario_.links[link]));
  }

  const srouter::Scenario& scenario_;
  const srouter::Graph& graph_;
  std::vector<std::string> labels_;
  std::vector<LinkColumn> columns_;
  bool directed_ = false;
};

}  // namespace

void export_topology(const Experiment& experiment, const Path& path, const Notify& notify) {
  const std::string extension = io::lowercase(path.extension().string());
  const auto write = extension == ".graphml" ? &TopologyWriter::write_graphml
                     : extension == ".dot"   ? &TopologyWriter::write_dot
                     : extension == ".csv"   ? &TopologyWriter::write_csv
                                             : nullptr;
  if (write == nullptr) throw InputError(path.string() + " has to end in .graphml, .dot or .csv");
  for (const LinkSettings& link : experiment.scenario.links.kinds) {
    if (link.bandwidth.trace || link.loss.good_to_bad > 0 || link.queue.policy || link.reorder ||
        link.queue.bytes != srouter::kNoByteLimit) {
      notify(
          "the file cannot say capacity traces (it has their mean), bursts of loss, queue policies, limits "
          "in bytes or reordering");
      break;
    }
  }
  (TopologyWriter(experiment).*write)(path);
}

}  // namespace litebed::jobs

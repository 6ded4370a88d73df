// The interface between read_topology and the readers of the file formats.
#pragma once

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"
#include "jobs/topology/builder.hpp"
#include "jobs/topology/formats/topology_file.hpp"

namespace litebed::jobs {

class TopologyInput;

/// One file format. Each is defined in its reader's file, and listed in topology_file.cpp.
struct TopologyFormat {
  const char* name;
  /// Whether a file that starts with these lines (see io::first_lines) is in this format. There is at least
  /// one.
  bool (*recognizes)(const std::vector<std::string>& sample);
  void (*read)(TopologyInput& input);
};

extern const TopologyFormat kBrite, kCaida, kEdgeList, kGml, kGraphMl, kLinkTable, kLiteLab, kMiniNdn,
    kNdnSim, kNodeLink, kRocketfuel;

/// The names and values of a graph's, router's or link's attributes, as the file writes them.
using Attributes = std::vector<std::pair<std::string, std::string>>;

/// An open topology file, as a format's reader sees it. The reader parses the syntax. This class interprets
/// the attributes, so that names and units mean the same in every format, and its errors name the place in
/// the file.
class TopologyInput {
 public:
  TopologyInput(const Path& path, const std::string& name, const TopologyOptions& options,
                TopologyBuilder& target, const Notify& notify)
      : lines(path, name, notify),
        builder(target),
        options_(options),
        notify_(notify),
        delay_unit_(options.delay_unit),
        bandwidth_unit_(options.bandwidth_unit) {}

  /// Makes errors name this place instead of the current line. For readers that load the whole file first.
  void set_error_place(std::string place) { place_ = std::move(place); }
  [[noreturn]] void fail(std::string_view problem) const;

  /// Reads the graph attributes `delay_unit` and `capacity_unit`, which the FNSS toolkit writes.
  void read_graph_units(const Attributes& attributes);
  /// Adds a router with its label and coordinates. Fails if the VID is already declared.
  void declare_router(std::string_view vid, const Attributes& attributes = {});
  /// Fails if no router with this VID has been declared.
  [[nodiscard]] RouterId declared_router(std::string_view vid) const;
  /// Interprets a link's attributes, such as `delay_ms` or `bw`. Unknown ones are collected for a notice.
  StatedLinkSettings link_settings(const Attributes& attributes);
  /// The attribute name for the bare number in a line such as `a b 5`: a delay or a weight, depending on the
  /// options and the file's name.
  std::string meaning_of_number();

  /// Fails if an option did not apply to this file, and gives a notice of the attributes that were ignored.
  void finish(const TopologyFormat& format) const;

  io::LineReader lines;
  TopologyBuilder& builder;

 private:
  /// Appends a unit to a bare number: `unit` from the attribute's name, or else `fallback`. If both are empty
  /// and the number is not 0, it fails and suggests the key `option`.
  std::string with_unit(const std::string& value, const std::string& unit, const std::string& fallback,
                        const char* option);

  const TopologyOptions& options_;
  const Notify& notify_;
  std::string place_;
  std::string delay_unit_;
  std::string bandwidth_unit_;
  std::set<std::string> used_options_;
  std::set<std::string> unread_;
};

bool is_whole_number(std::string_view word);
/// Whether TopologyInput::link_settings understands an attribute of this name.
bool is_link_attribute(std::string_view heading);

}  // namespace litebed::jobs

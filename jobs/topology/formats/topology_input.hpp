// The readers of topology files, and what they share.
#pragma once

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"
#include "jobs/topology/builder.hpp"
#include "jobs/topology/formats/topology_file.hpp"

namespace litebed::jobs {

class TopologyInput;

struct TopologyFormat {
  const char* name;
  /// From the file's first statements.
  bool (*recognizes)(const std::vector<std::string>& sample);
  void (*read)(TopologyInput& input);
};

extern const TopologyFormat kBrite, kCaida, kEdgeList, kGml, kGraphMl, kLinkTable, kLiteLab, kMiniNdn,
    kNdnSim, kNodeLink, kRocketfuel;

/// Names and values, as a file has them.
using Attributes = std::vector<std::pair<std::string, std::string>>;

/// A file that is being read. It gives attributes one meaning in every format.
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

  /// For what is read as a whole: where messages say that the fault is.
  void set_error_place(std::string place) { place_ = std::move(place); }
  [[noreturn]] void fail(std::string_view problem) const;

  /// Takes FNSS's `delay_unit` and `capacity_unit`.
  void read_graph_units(const Attributes& attributes);
  /// Refuses a VID that is declared twice. Takes the label and the coordinates.
  void declare_router(std::string_view vid, const Attributes& attributes = {});
  /// Fails unless it has been declared.
  [[nodiscard]] RouterId declared_router(std::string_view vid) const;
  StatedLinkSettings link_settings(const Attributes& attributes);
  /// The attribute that a lone number after two routers is.
  std::string meaning_of_number();

  /// Refuses the options that the file had no use for, and tells which attributes were not read.
  void finish(const TopologyFormat& format) const;

  io::LineReader lines;
  TopologyBuilder& builder;

 private:
  /// `value` with a unit: its own, or else the attribute's, or else `fallback`.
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
/// Whether link_facts() reads an attribute of this name.
bool is_link_attribute(std::string_view heading);

}  // namespace litebed::jobs

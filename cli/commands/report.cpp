#include "results/report/report.hpp"

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/json.hpp"
#include "io/text/strings.hpp"
#include "results/report/plot_data.hpp"

namespace litebed::cli {
namespace {

class WriteReport final : public Command {
 public:
  std::vector<Option> options() override {
    return {
        {"DIR", &folders_, "Results folders; those of one study are joined, and others compared"},
        {"-o,--output", &page_, "The page; else DIR/report.html, or for several, comparison.html", "FILE"},
        {"--x", &report_options_.x, "The variable along the x axis; else the one with the most numbers",
         "VARIABLE"},
        {"--metric", &report_options_.metrics, "Open with this metric of points.csv; give it once for each",
         "NAME"},
        {"--series", &report_options_.series, "The variables whose values are the lines; else the strategies",
         "VAR[,VAR]"},
        {"--where", &report_options_.where, "Use only the runs with these values", "VAR=VALUE[,VALUE]"},
        {"--data", &plot_, "Write nothing, and print the lines of this plot as JSON",
         "metric|latency-distribution|timeline-hit-ratio|..."}};
  }

  Status run() override {
    if (plot_) {
      if (page_) throw InputError("--data writes no page, and so cannot go with -o");
      if (report_options_.metrics.size() > (plot_ == "metric" ? 1U : 0U))
        throw InputError("--data is for one plot: --metric goes with `--data metric`, and only once");
      print(results::plot_data({folders_.begin(), folders_.end()}, *plot_, report_options_));
      return kDone;
    }
    const Path page =
        page_.value_or(folders_.size() == 1 ? folders_.front() + "/report.html" : "comparison.html");
    if (std::filesystem::exists(page) && !results::is_report(page))
      throw InputError(page.string() + " is there already, and is no report; name another file with -o");
    if (io::is_among(page.extension().string(), {".pdf", ".svg", ".png"}))
      print_message("warning",
                    page.string() +
                        " is an HTML page, whatever its name; the plots are SVG files in a folder beside it");
    for (const std::string& text :
         results::write_report({folders_.begin(), folders_.end()}, page, report_options_))
      notice(text);
    print(json ? io::json_text({{"report", page.lexically_normal()}})
               : "Open " + page.lexically_normal().string());
    return kDone;
  }

 private:
  std::vector<std::string> folders_;
  std::optional<std::string> page_;
  std::optional<std::string> plot_;
  results::ReportOptions report_options_;
};

const RegisterCommand<WriteReport> report_command("report", kLocalGroup,
                                                  "Write the HTML report again, or one that compares results",
                                                  "litebed report results results-2");

}  // namespace
}  // namespace litebed::cli

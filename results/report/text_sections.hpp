// The report's paragraphs and lists, as HTML.
#pragma once

#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// Failed runs, warnings, runs that have not settled, and the fidelity verdict.
std::string list_warnings(const ReportData& data);

/// The logs of the first few runs that started real programs, whose results are what they print.
std::string show_program_output(const ReportData& data);

/// The version, hosts, inputs, notices and job file of each folder, and what its models assume.
std::string describe_jobs(const ReportData& data);

}  // namespace litebed::results::report

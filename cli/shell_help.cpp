#include "cli/shell_help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "io/system/version.hpp"

namespace litebed::cli {
namespace {

std::vector<std::reference_wrapper<const CommandEntry>> public_listings() {
  std::vector<std::reference_wrapper<const CommandEntry>> shown;
  for (const CommandEntry& entry : all_commands()) {
    if (!entry.group.empty()) shown.emplace_back(entry);
  }
  return shown;
}

std::vector<Option> all_options(const CommandEntry& entry) {
  std::vector<Option> options = entry.command->options();
  options.push_back(entry.command->json_option());
  options.push_back({"-h,--help", static_cast<bool*>(nullptr), "Show the options, and an example"});
  return options;
}

std::string replaced(std::string_view text, char from, std::string_view to) {
  std::string result;
  for (const char letter : text) letter == from ? result += to : result += letter;
  return result;
}

std::string long_name(const Option& option) { return option.names.substr(option.names.find("--")); }

/// The values that the option accepts, separated by blanks; empty if it accepts any.
std::string choices_of(const Option& option) {
  return option.value_name.find('|') == std::string::npos ? "" : replaced(option.value_name, '|', " ");
}

/// Escapes text for the manual page.
std::string roff(std::string_view text) { return "\\&" + replaced(replaced(text, '\\', "\\e"), '-', "\\-"); }

}  // namespace

std::string bash_completion() {
  std::string names;
  std::string flags;
  std::string values;
  for (const CommandEntry& entry : public_listings()) {
    names += entry.name + " ";
    flags += "      " + entry.name + ") words='";
    for (const Option& option : all_options(entry)) {
      const bool positional = !option.names.starts_with('-');
      if (!positional) flags += long_name(option) + " ";
      if (!choices_of(option).empty())
        values += fmt::format("      {}:{}) words='{}' ;;\n", entry.name,
                              positional ? entry.name : long_name(option), choices_of(option));
    }
    flags += "' ;;\n";
  }
  return fmt::format(R"(_litebed() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _litebed litebed)",
                     names, flags, values);
}

std::string zsh_completion() {
  std::string names;
  std::string cases;
  for (const CommandEntry& entry : public_listings()) {
    names += fmt::format(" '{}:{}'", entry.name, replaced(entry.summary, '\'', ""));
    cases += "    " + entry.name + ") _arguments";
    for (const Option& option : all_options(entry)) {
      const std::string action = choices_of(option).empty() ? "_files" : "(" + choices_of(option) + ")";
      if (!option.names.starts_with('-')) {
        cases += " '*:argument:" + action + "'";
      } else {
        cases += fmt::format(" '*{}[{}]{}'", long_name(option),
                             replaced(replaced(replaced(option.help, '\'', ""), ':', ","), ']', "\\]"),
                             std::holds_alternative<bool*>(option.target) ? "" : ":value:" + action);
      }
    }
    cases += " ;;\n";
  }
  return fmt::format(R"(#compdef litebed
_litebed() {{
  local -a names=({})
  if ((CURRENT == 2)); then _describe command names; return; fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
if [[ $funcstack[1] == _litebed ]]; then _litebed "$@"; else compdef _litebed litebed; fi)",
                     names, cases);
}

std::string fish_completion() {
  std::vector<std::string> lines;
  for (const CommandEntry& entry : public_listings()) {
    lines.push_back(fmt::format("complete -c litebed -f -n __fish_use_subcommand -a {} -d '{}'", entry.name,
                                replaced(entry.summary, '\'', "\\'")));
    for (const Option& option : all_options(entry)) {
      if (!option.names.starts_with('-')) continue;
      const std::string value = std::holds_alternative<bool*>(option.target) ? ""
                                : choices_of(option).empty()                 ? " -r"
                                                             : " -x -a '" + choices_of(option) + "'";
      lines.push_back(fmt::format("complete -c litebed -n '__fish_seen_subcommand_from {}' -l {}{} -d '{}'",
                                  entry.name, long_name(option).substr(2), value,
                                  replaced(option.help, '\'', "\\'")));
    }
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

std::string man_page() {
  std::string page = fmt::format(R"(.TH LITEBED 1 "" "litebed {}"
.SH NAME
litebed \- run networks of software routers, for caching and content-search experiments
.SH SYNOPSIS
.B litebed
.I COMMAND
.RI [ OPTION ...]
.SH COMMANDS
)",
                                 io::version());
  for (const CommandEntry& entry : public_listings()) {
    page += fmt::format(".SS {}\n{}. For example:\n.B {}\n", entry.name, roff(entry.summary),
                        roff(replaced(entry.example, '"', "\\(dq")));
    for (const Option& option : entry.command->options())
      page += fmt::format(".TP\n.B {} {}\n{}\n", roff(replaced(option.names, ',', ", ")),
                          roff(option.value_name), roff(option.help));
  }
  return page + R"(.SH OUTPUT
With \-\-json, a command prints one JSON document and nothing else on standard output.
.SH EXIT STATUS
0 done, 1 a run failed, 2 bad input, 3 the cluster is unreachable, 130 interrupted.
.SH ENVIRONMENT
.TP
.B LITEBED_HOME
Where a cluster's address and key are kept, and compiled plugins.
.TP
.B CXX, LITEBED_PLUGIN_FLAGS
The compiler for plugins, and further flags for it.
.TP
.B NO_COLOR
Turns color off.
.SH SEE ALSO
The manual is in share/doc/litebed, and example jobs are in share/litebed/examples.)";
}

}  // namespace litebed::cli

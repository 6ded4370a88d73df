#include "deploy/ssh.hpp"

#include "io/text/strings.hpp"

namespace litebed::deploy {
namespace {

/// BatchMode does not reach the `ssh` for a jump host, which puts its questions to this script. An empty
/// answer would count as a wrong password and can lock the account, so the script ends that `ssh`. A key with
/// a passphrase is only skipped, and a message that needs no answer is passed on.
constexpr std::string_view kAskPass = R"sh(#!/bin/sh
[ "$SSH_ASKPASS_PROMPT" != none ] || { printf '%s\n' "$1" >&2; exit 0; }
printf 'litebed-question %s\n' "$(printf %s "$1" | tr '\r\n' '  ')" >&2
case $1 in *passphrase* | *yes/no*) ;; *) kill "$PPID" ;; esac
exit 1
)sh";
constexpr std::string_view kQuestionMark = "litebed-question ";

}  // namespace

Ssh::Ssh(std::string config) : config_(std::move(config)) {
  // The user has a program of their own that answers.
  if (io::environment("SSH_ASKPASS_REQUIRE") == "force") return;
  const Path askpass = scripts_.path_of("askpass");
  io::write_file(askpass, kAskPass);
  variables_["SSH_ASKPASS"] = std::filesystem::canonical(askpass.parent_path()) / askpass.filename();
  variables_["SSH_ASKPASS_REQUIRE"] = "force";
  variables_.try_emplace("DISPLAY", "none");  // OpenSSH before 8.4 asks the script only if this is set
}

std::vector<std::string> Ssh::command(const SshLogin& login, const std::vector<std::string>& options) const {
  std::vector<std::string> destination;
  if (!config_.empty()) destination = {"-F", config_};
  if (login.port != 0) destination.insert(destination.end(), {"-p", std::to_string(login.port)});
  destination.insert(destination.end(), {"--", login.target});
  std::vector<std::string> words{"ssh", "-G"};
  words.insert(words.end(), destination.begin(), destination.end());
  const std::string configured = io::run_command(words).output;

  // Of two values for an option, the first counts.
  words = {"ssh", "-T", "-x"};
  words.insert(words.end(), options.begin(), options.end());
  const auto set = [&](std::initializer_list<const char*> settings) {
    for (const char* setting : settings) words.insert(words.end(), {"-o", setting});
  };
  // It shares a connection that the user has open, but leaves none with these settings behind.
  set({"BatchMode=yes", "ServerAliveInterval=10", "RemoteCommand=none", "ClearAllForwardings=yes",
       "PermitLocalCommand=no", "ControlMaster=no"});
  // OpenSSH before 8.7 does not know these.
  if (configured.find("\nstdinnull ") != std::string::npos)
    set({"SessionType=default", "StdinNull=no", "ForkAfterAuthentication=no"});
  if (configured.find("\nconnecttimeout none") != std::string::npos) set({"ConnectTimeout=15"});
  words.insert(words.end(), destination.begin(), destination.end());
  return words;
}

std::string Ssh::run(const SshLogin& login, const std::string& script,
                     const std::vector<std::string>& arguments, const Path& input, Time timeout) const {
  std::vector<std::string> words = command(login, {});
  std::string& line = words.emplace_back("sh -c " + io::shell_quoted(script) + " sh");
  for (const std::string& argument : arguments) line += " " + io::shell_quoted(argument);
  const io::CommandResult result = io::run_command(words, {input, timeout, variables_});
  if (!result.exit.succeeded()) throw std::runtime_error(explain(result));
  return result.output;
}

io::ChildProcess Ssh::start_master(const SshLogin& login, const Path& control, const Path& log) const {
  // Not the user's shared connection, which would keep the forwardings after this process has gone.
  return io::ChildProcess::start(command(login, {"-N", "-M", "-S", control, "-o", "ControlPersist=no"}),
                                 {.output = log, .variables = variables_});
}

io::CommandResult Ssh::forward(const Path& control, const std::string& forwarding) {
  // On the connection's own command line, ClearAllForwardings would clear this one too.
  return io::run_command(
      {"ssh", "-F", "/dev/null", "-S", control, "-O", "forward", "-L", forwarding, "localhost"});
}

std::string Ssh::explain(io::CommandResult result) {
  std::string& errors = result.errors;
  std::string question;
  for (std::size_t mark = 0; (mark = errors.find(kQuestionMark)) != std::string::npos;) {
    const std::size_t length = errors.find('\n', mark) - mark;
    question = io::trimmed(std::string_view(errors).substr(mark, length).substr(kQuestionMark.size()));
    errors.erase(mark, length);
  }
  // After a key with a passphrase, another may have served.
  const bool got_past = question.find("passphrase") != std::string::npos &&
                        errors.find("Permission denied") == std::string::npos;
  if (!question.empty() && !got_past && result.exit.code == 255) {
    return "the jump host asks \"" + question +
           "\", which litebed cannot answer. Log in to it once with ssh to check its key; add your key to "
           "ssh-agent; or keep a connection to it open with ControlMaster and ControlPersist.";
  }
  const bool is_about_key = errors.find("Host key verification failed") != std::string::npos;
  return result.error_summary() + (is_about_key ? " Log in once with ssh to check its key." : "");
}

}  // namespace litebed::deploy

#include "runner/live/program_session.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "io/system/machine.hpp"

namespace litebed::runner {
namespace {

constexpr std::size_t kMostBuffered = 256 << 10;

std::string shell_of_this_host() {
  const std::string shell = io::environment("SHELL");
  return ::access(shell.c_str(), X_OK) == 0 && !shell.ends_with("nologin") ? shell : "/bin/sh";
}

io::Descriptor duplicate(const io::Descriptor& descriptor) {
  return io::Descriptor(
      exec::checked(::fcntl(descriptor.get(), F_DUPFD_CLOEXEC, 0), "cannot open a terminal"));
}

}  // namespace

bool ProgramSession::Output::wants_more() const {
  return source.get() >= 0 && unconfirmed.size() < kMostBuffered;
}

ProgramSession::ProgramSession(const exec::EndHost& host, const exec::WorkingFolder& folder,
                               const StartProgram& request) {
  const std::array<io::Descriptor, 3> ends = request.window ? open_terminal(*request.window) : open_pipes();
  program_.emplace(
      host, request.command.empty() ? std::vector{shell_of_this_host()} : request.command, folder,
      exec::Streams{ends[0].get(), ends[1].get(), ends[2].get(), request.window.has_value()},
      request.window ? std::vector{"TERM=" + request.terminal_type} : std::vector<std::string>());
  program_->start();
}

std::array<io::Descriptor, 3> ProgramSession::open_terminal(WindowSize window) {
  sink_ = io::Descriptor(::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK));
  std::array<char, 64> name{};
  if (sink_.get() < 0 || ::unlockpt(sink_.get()) != 0 ||
      ::ptsname_r(sink_.get(), name.data(), name.size()) != 0)
    io::throw_errno("cannot open a terminal");
  const io::Descriptor terminal(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  outputs_[0].source = duplicate(sink_);
  resize(window);
  return {duplicate(terminal), duplicate(terminal), duplicate(terminal)};
}

std::array<io::Descriptor, 3> ProgramSession::open_pipes() {
  std::array<io::Descriptor, 3> theirs;
  for (std::size_t stream = 0; stream < theirs.size(); ++stream) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) io::throw_errno("cannot make a pipe");
    if (stream > 0) std::swap(ends[0], ends[1]);
    theirs[stream] = io::Descriptor(ends[0]);
    (stream == 0 ? sink_ : outputs_[stream - 1].source) = io::Descriptor(ends[1]);
    ::fcntl(ends[1], F_SETFL, O_NONBLOCK);
  }
  return theirs;
}

void ProgramSession::resize(WindowSize window) {
  const winsize size{window.rows, window.columns, 0, 0};
  if (std::exchange(window_, window) != window) ::ioctl(sink_.get(), TIOCSWINSZ, &size);
}

void ProgramSession::write_input() {
  if (!input_.empty()) {
    const ssize_t written = ::write(sink_.get(), input_.data(), input_.size());
    if (written < 0 && errno == EAGAIN) return;
    input_.erase(0, written < 0 ? std::string::npos : static_cast<std::size_t>(written));
  }
  if (input_.empty() && input_ends_ && !window_) sink_ = io::Descriptor();
}

void ProgramSession::pump() {
  write_input();
  for (Output& output : outputs_) {
    while (output.wants_more()) {
      std::array<char, 1 << 16> block;
      const ssize_t got = ::read(output.source.get(), block.data(), block.size());
      if (got < 0 && errno == EAGAIN) break;
      // A terminal ends with an error.
      got > 0 ? void(output.unconfirmed.append(block.data(), static_cast<std::size_t>(got)))
              : void(output.source = io::Descriptor());
    }
  }
  if (status_ || outputs_[0].source.get() >= 0 || outputs_[1].source.get() >= 0) return;
  try {
    status_ = program_->await_exit();
  } catch (const std::runtime_error& error) {
    constexpr int kCannotRun = 127;
    outputs_[1].unconfirmed += std::string("litebed: ") + error.what() + (window_ ? "\r\n" : "\n");
    status_ = kCannotRun;
  }
}

void ProgramSession::list_descriptors(std::vector<int>& descriptors) const {
  for (const Output& output : outputs_) {
    if (output.wants_more()) descriptors.push_back(output.source.get());
  }
}

ProgramState ProgramSession::exchange(const PumpProgram& request) {
  const std::uint64_t end = request.input_offset + request.input.size();
  if (request.input_offset <= input_taken_ && end >= input_taken_ && input_.size() < kMostBuffered) {
    input_.append(request.input, input_taken_ - request.input_offset);
    input_taken_ = end;
    input_ends_ |= request.input_ends;
  }
  if (window_) resize(request.window);
  for (std::size_t stream = 0; stream < outputs_.size(); ++stream) {
    Output& output = outputs_[stream];
    const std::uint64_t received = std::max(request.received[stream], output.confirmed);
    output.unconfirmed.erase(0, received - std::exchange(output.confirmed, received));
  }
  pump();
  return {input_taken_, {outputs_[0].unconfirmed, outputs_[1].unconfirmed}, status_};
}

}  // namespace litebed::runner

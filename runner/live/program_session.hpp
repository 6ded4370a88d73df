#pragma once

#include "handlers/apps/exec/program.hpp"
#include "io/system/files.hpp"
#include "runner/live/live_messages.hpp"

namespace litebed::runner {

/// A program that the user has started at a router, with the input that it has yet to read and the output
/// that the user has yet to confirm. Both are bounded, so a program that writes faster than its user reads
/// waits. No call waits for the program, which is killed when this object is destroyed.
class ProgramSession {
 public:
  ProgramSession(const exec::EndHost& host, const exec::WorkingFolder& folder, const StartProgram& request);

  /// Moves what it can between the buffers and the program.
  void pump();
  /// Adds those on which pump() waits for output.
  void list_descriptors(std::vector<int>& descriptors) const;
  [[nodiscard]] bool has_unread_input() const { return !input_.empty(); }

  ProgramState exchange(const PumpProgram& request);

 private:
  /// Standard output or error.
  struct Output {
    /// Empty once it has ended.
    io::Descriptor source;
    std::string unconfirmed{};
    std::uint64_t confirmed = 0;

    [[nodiscard]] bool wants_more() const;
  };

  /// These two return the program's ends, in the order of its streams.
  std::array<io::Descriptor, 3> open_terminal(WindowSize window);
  std::array<io::Descriptor, 3> open_pipes();
  void resize(WindowSize window);
  void write_input();

  io::Descriptor sink_;
  std::string input_;
  std::uint64_t input_taken_ = 0;
  bool input_ends_ = false;
  std::array<Output, 2> outputs_;
  std::optional<WindowSize> window_;
  std::optional<exec::Program> program_;
  std::optional<int> status_;
};

}  // namespace litebed::runner

#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace litebed {

/// A mistake in the user's input: a job, a data file or an option. The message says where the mistake is and
/// what was expected.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An InputError that concerns the file as a whole. A reader may skip a bad line or record and go on, but it
/// cannot go on after this.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

/// Receives a notice: a sentence that tells the user what was assumed or done on their behalf.
using Notify = std::function<void(const std::string&)>;

}  // namespace litebed

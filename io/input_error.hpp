#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace litebed {

/// A mistake in what the user gave us. The message names the place and what was expected.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The fault is not that of one line or record, so reading cannot go on after it.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

/// Takes a sentence about a choice that was made for the user.
using Notify = std::function<void(const std::string&)>;

}  // namespace litebed

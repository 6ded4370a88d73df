#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace litebed::jobs {

/// A mistake in what the user gave us. The message names the place and what was expected.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Takes a sentence about a choice that was made for the user.
using Notify = std::function<void(const std::string&)>;

}  // namespace litebed::jobs

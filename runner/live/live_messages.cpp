#include "runner/live/live_messages.hpp"

#include <boost/beast/core/detail/base64.hpp>

namespace litebed::runner {
namespace {

namespace base64 = boost::beast::detail::base64;

/// Raise it when a message or the statistics change their bytes.
constexpr std::string_view kLiveVersion = "live1:";

}  // namespace

template <class Message>
std::string to_line(Message message) {
  const std::string bytes = srouter::pack(std::move(message));
  std::string line(kLiveVersion);
  line.resize(kLiveVersion.size() + base64::encoded_size(bytes.size()));
  base64::encode(&line[kLiveVersion.size()], bytes.data(), bytes.size());
  return line;
}

template <class Message>
Message from_line(std::string_view line) {
  Message message;
  if (line.empty()) return message;
  if (!line.starts_with(kLiveVersion))
    throw std::runtime_error("another version of litebed has started the run; use that one");
  line.remove_prefix(kLiveVersion.size());
  std::string bytes(line.size(), 0);
  bytes.resize(base64::decode(bytes.data(), line.data(), line.size()).first);
  srouter::unpack(bytes, message);
  return message;
}

Refusal refusal_for(const std::exception& error) {
  return {error.what(), dynamic_cast<const InputError*>(&error) != nullptr};
}

LiveReply unless_refused(LiveReply reply) {
  const auto* refusal = std::get_if<Refusal>(&reply);
  if (refusal == nullptr) return reply;
  if (refusal->is_input_error) throw InputError(refusal->message);
  throw std::runtime_error(refusal->message);
}

template std::string to_line(LiveRequest);
template std::string to_line(ControlRequest);
template std::string to_line(LiveReply);
template LiveRequest from_line(std::string_view);
template ControlRequest from_line(std::string_view);
template LiveReply from_line(std::string_view);

}  // namespace litebed::runner

#include "agent/worker/secure_stream.hpp"

#include <sys/socket.h>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using agent::SecureStream;

/// A stream, and the far end of its socket, so that a test can see and change what passes.
struct TappedStream {
  TappedStream(SecureStream::Role role, const agent::ClusterKey& key) {
    std::array<int, 2> ends{};
    ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data());
    wire = io::Descriptor(ends[1]);
    stream.emplace(io::Descriptor(ends[0]), role, key);
  }

  [[nodiscard]] std::string take_sent() const {
    std::string bytes(4096, 0);
    bytes.resize(static_cast<std::size_t>(::recv(wire.get(), bytes.data(), bytes.size(), 0)));
    return bytes;
  }
  std::vector<std::string> feed(std::string_view bytes) {
    ::send(wire.get(), bytes.data(), bytes.size(), 0);
    return stream->read();
  }

  io::Descriptor wire;
  std::optional<SecureStream> stream;
};

struct StreamPair {
  StreamPair(const agent::ClusterKey& senders, const agent::ClusterKey& receivers)
      : sender(SecureStream::Role::connects, senders), receiver(SecureStream::Role::accepts, receivers) {
    receiver.feed(sender.take_sent());
    sender.feed(receiver.take_sent());
  }
  std::string on_the_wire(const std::string& message) {
    sender.stream->send(message);
    return sender.take_sent();
  }

  TappedStream sender;
  TappedStream receiver;
};

TEST(SecureStream, HidesAMessageAndDeliversItWhenItsLastByteHasCome) {
  const auto key = agent::ClusterKey::generate();
  StreamPair pair(key, key);
  const std::string bytes = pair.on_the_wire("a packet");
  EXPECT_THAT(bytes, testing::Not(HasSubstr("packet")));
  for (const char& byte : std::string_view(bytes).substr(0, bytes.size() - 1))
    EXPECT_THAT(pair.receiver.feed({&byte, 1}), ElementsAre());
  EXPECT_THAT(pair.receiver.feed({&bytes.back(), 1}), ElementsAre("a packet"));
  EXPECT_FALSE(pair.receiver.stream->is_closed());
}

TEST(SecureStream, ClosesOnAMessageThatIsChangedSkippedReplayedOrUnderAnotherKey) {
  const auto key = agent::ClusterKey::generate();
  const auto other_key = agent::ClusterKey::generate();
  const auto expect_closed = [](StreamPair& pair, const std::string& bytes) {
    EXPECT_THAT(pair.receiver.feed(bytes), ElementsAre());
    EXPECT_TRUE(pair.receiver.stream->is_closed());
  };
  StreamPair changed(key, key);
  std::string bytes = changed.on_the_wire("first");
  bytes[9] ^= 1;
  expect_closed(changed, bytes);

  StreamPair skipped(key, key);
  const std::string of_another_session = skipped.on_the_wire("first");
  expect_closed(skipped, skipped.on_the_wire("second"));

  StreamPair replayed(key, key);
  expect_closed(replayed, of_another_session);

  StreamPair foreign(other_key, key);
  expect_closed(foreign, foreign.on_the_wire("first"));

  StreamPair oversized(key, key);
  expect_closed(oversized, std::string(100, '\x7f'));
}

}  // namespace
}  // namespace litebed::test

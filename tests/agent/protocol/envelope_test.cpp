#include "agent/protocol/envelope.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Envelope, CarriesAPieceOfAFileAsItIsInEveryMessageThatHasOne) {
  using namespace agent;
  zmq::context_t context;
  zmq::socket_t sender(context, zmq::socket_type::pair);
  zmq::socket_t receiver(context, zmq::socket_type::pair);
  receiver.bind("inproc://envelope");
  sender.connect("inproc://envelope");
  const auto carry = [&]<class Outer>(const Outer& message) {
    send_message(sender, "", message);
    zmq_pollitem_t item{receiver.handle(), 0, ZMQ_POLLIN, 0};
    zmq_poll(&item, 1, 30'000);
    return std::get<Outer>(parse_frames(receive_frames(receiver).value())).body;
  };
  const std::string bytes("\xff\0\n\"", 4);
  const FilePiece piece{bytes};
  EXPECT_EQ(std::get<UploadPiece>(carry(ClientRequest{1, UploadPiece{"j1", 0, bytes}})).bytes, bytes);
  EXPECT_EQ(std::get<FilePiece>(carry(ClientReply{1, piece})).bytes, bytes);
  EXPECT_EQ(
      std::get<FilePiece>(std::get<PieceReply>(carry(PeerMessage{{}, PieceReply{{}, piece}})).body).bytes,
      bytes);
  EXPECT_EQ(
      std::get<FilePiece>(std::get<ForwardedReply>(carry(PeerMessage{{}, ForwardedReply{{}, piece}})).body)
          .bytes,
      bytes);
}

}  // namespace
}  // namespace litebed::test

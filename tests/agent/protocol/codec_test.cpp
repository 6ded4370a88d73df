#include "agent/protocol/codec.hpp"

#include <fstream>
#include <set>

#include "agent/protocol/control_messages.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

/// The lines of a file below tests/. Those in fixtures/wire also seed the fuzzer.
std::vector<std::string> sample_lines(const std::string& file) {
  std::vector<std::string> lines;
  std::ifstream input(std::string(LITEBED_SOURCE) + "/tests/" + file);
  for (std::string line; std::getline(input, line);) lines.push_back(line);
  return lines;
}

/// Decodes each line, and expects that encoding gives the same bytes again.
template <class Message>
std::vector<Message> round_trip_lines(const std::vector<std::string>& lines) {
  std::vector<Message> messages;
  for (const std::string& line : lines)
    EXPECT_EQ(agent::encode(messages.emplace_back(agent::decode<Message>(line))), line);
  return messages;
}

template <class Variant>
bool covers_every_kind(const std::vector<Variant>& messages) {
  std::set<std::size_t> kinds;
  for (const Variant& message : messages) kinds.insert(message.index());
  return kinds.size() == std::variant_size_v<Variant>;
}

template <class Outer>
auto bodies_of_kind(const std::vector<agent::ControlMessage>& messages) {
  std::vector<typename Outer::Body> bodies;
  for (const agent::ControlMessage& message : messages) {
    if (const auto* outer = std::get_if<Outer>(&message)) bodies.push_back(outer->body);
  }
  return bodies;
}

TEST(Codec, EveryControlMessageRoundTrips) {
  const auto messages = round_trip_lines<agent::ControlMessage>(sample_lines("fixtures/wire/messages"));
  EXPECT_TRUE(covers_every_kind(bodies_of_kind<agent::ClientRequest>(messages)));
  EXPECT_TRUE(covers_every_kind(bodies_of_kind<agent::ClientReply>(messages)));
  EXPECT_TRUE(covers_every_kind(bodies_of_kind<agent::PeerMessage>(messages)));
}

TEST(Codec, EveryWorkerMessageRoundTrips) {
  EXPECT_TRUE(covers_every_kind(
      round_trip_lines<agent::WorkerRequest>(sample_lines("fixtures/wire/worker_requests"))));
  EXPECT_TRUE(
      covers_every_kind(round_trip_lines<agent::WorkerEvent>(sample_lines("fixtures/wire/worker_events"))));
}

TEST(Codec, EveryStoredRecordKeepsItsBytes) {
  std::vector<std::string> lines = sample_lines("stored/1/agent/ledger.jsonl");
  ASSERT_FALSE(lines.empty());
  lines.erase(lines.begin());
  EXPECT_TRUE(covers_every_kind(round_trip_lines<leader::Record>(lines)));
}

TEST(Codec, RefusesAMessageThatIsUnknownOrMalformed) {
  for (
      const auto& [text, words] : std::vector<std::pair<std::string, const char*>>{
          {"{", "parse error"},
          {"[]", "no JSON object"},
          {std::string(100, '['), "nested too deeply"},
          {R"({"ask": "hello", "number": 1})", R"("kind" is missing)"},
          {R"({"kind": "gossip"})", "unknown kind"},
          {R"({"kind": "request", "number": 1, "body": {"kind": "heartbeat"}})", "unknown kind"},
          {R"({"kind": "request", "number": 1, "body": {"kind": "get_job"}})", R"("job" is missing)"},
          {R"({"kind": "request", "number": 1, "body": {"kind": "get_job", "job": 7}})", "expected text"},
          {R"({"kind": "request", "number": -1, "body": {"kind": "hello"}})", "out of its range"},
          {R"({"kind": "reply", "number": 1, "may_be_behind": false, "body": {"kind": "failure", "cause": "fate", "message": ""}})",
           "unknown value"}}) {
    EXPECT_THAT(thrown_by([&line = text] { agent::decode<agent::ControlMessage>(line); }), HasSubstr(words))
        << text;
  }
}

TEST(Codec, RefusesARecordThatBreaksItsInvariants) {
  const auto refusal_of = [](const leader::Record& record) {
    return thrown_by([&] { agent::decode<leader::Record>(agent::encode(record)); });
  };
  EXPECT_THAT(refusal_of(leader::JobRecord{"../x"}), HasSubstr("is no name"));
  EXPECT_THAT(refusal_of(leader::InstanceReport{"../x"}), HasSubstr("is no name"));
  EXPECT_THAT(refusal_of(leader::RunRecord{"../x"}), HasSubstr("is no name"));
  EXPECT_THAT(refusal_of(leader::FileCopy{"j1", 0, "/etc"}), HasSubstr("is no name"));
  EXPECT_THAT(refusal_of(leader::RunRecord{"j1"}), HasSubstr("has no"));
  EXPECT_THAT(refusal_of(leader::RunRecord{.job = "j1", .instances = {{1, "a", 1, 1}}}),
              HasSubstr("out of order"));
}

TEST(Codec, RefusesANumberThatDoesNotFitItsField) {
  const std::string text = agent::encode<leader::Record>(leader::InstanceReport{"j1", 0, 5});
  EXPECT_EQ(std::get<leader::InstanceReport>(agent::decode<leader::Record>(text)).instance, 5U);
  for (const auto& [port, words] : {std::pair{"70000", "out of its range"},
                                    {"-1", "out of its range"},
                                    {"1.5", "a whole number"},
                                    {"19276300000000000000", "a whole number"}}) {
    const std::string changed = std::string(text).replace(text.find("\"port\":0") + 7, 1, port);
    EXPECT_THAT(thrown_by([&] { agent::decode<leader::Record>(changed); }), HasSubstr(words));
  }
}

}  // namespace
}  // namespace litebed::test

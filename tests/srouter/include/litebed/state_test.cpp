#include <bitset>
#include <deque>
#include <forward_list>
#include <functional>
#include <list>
#include <map>
#include <queue>
#include <random>
#include <set>
#include <stack>
#include <unordered_map>
#include <unordered_set>

#include <gtest/gtest.h>
#include <litebed/packet.hpp>

namespace litebed::test {
namespace {

/// What a new value becomes when the saved one is loaded into it.
template <class Value>
Value reloaded(Value saved, Value fresh = {}) {
  std::string bytes;
  State::saving_to(bytes)(saved);
  State state = State::loading_from(bytes);
  state(fresh);
  EXPECT_TRUE(state.exhausted());
  return fresh;
}

template <class... Values>
void expect_round_trips(const Values&... values) {
  const auto expect = [](const auto& value) {
    EXPECT_TRUE(reloaded(value) == value) << typeid(value).name();
    EXPECT_TRUE(reloaded(value, value) == value) << typeid(value).name();
    EXPECT_TRUE(reloaded({}, value) == std::decay_t<decltype(value)>{}) << typeid(value).name();
  };
  (expect(values), ...);
}

TEST(State, TakesTheStandardContainers) {
  using Text = std::string;
  expect_round_trips(
      std::vector<bool>{true, false, true}, std::deque<std::pair<Text, int>>{{"a", 1}, {"b", 2}},
      std::list<int>{3, 1, 2}, std::forward_list<Text>{"x", "y"}, std::set<int, std::greater<>>{1, 5, 3},
      std::multiset<Text>{"a", "a"}, std::unordered_set<int>{7, 9},
      std::map<std::pair<int, int>, std::list<Text>>{{{1, 2}, {"a"}}},
      std::multimap<int, Text>{{1, "second"}, {1, "first"}},
      std::unordered_map<Text, std::set<int>>{{"a", {1}}}, std::unordered_multimap<int, int>{{1, 2}, {1, 3}},
      std::array<Text, 2>{"a", "b"}, std::tuple<int, Text, double>{1, "a", 0.5}, std::optional<Text>("a"),
      std::variant<int, Text>("a"), std::queue<int>({1, 2}), std::stack<Text>({"a", "b"}), std::bitset<70>(5),
      std::u32string(U"text"), std::vector<std::optional<Time>>{Time(3), std::nullopt});
}

TEST(State, KeepsAPriorityQueueInOrder) {
  std::priority_queue<int, std::vector<int>, std::greater<>> queue;
  for (const int number : {5, 2, 8}) queue.push(number);
  queue = reloaded(queue);
  queue.pop();
  EXPECT_EQ(queue.top(), 5);
  EXPECT_EQ(queue.size(), 2U);
}

template <class Member>
struct Around {
  int before;
  Time when;
  Member member;
  double after;
};

TEST(State, KnowsAnAddressEvenInsideAStruct) {
  using detail::holds_address;
  EXPECT_TRUE(holds_address<const char*>());
  EXPECT_TRUE(holds_address<std::string_view>());
  EXPECT_TRUE(holds_address<std::span<const RouterId>>());
  EXPECT_TRUE(holds_address<std::list<int>::iterator>());
  EXPECT_TRUE(holds_address<std::reference_wrapper<int>>());
  EXPECT_TRUE(holds_address<Name>());
  EXPECT_TRUE(holds_address<Around<Packet*>>());
  EXPECT_TRUE(holds_address<Around<std::string_view>>());
  EXPECT_TRUE(holds_address<Around<std::optional<int*>>>());
  EXPECT_TRUE(holds_address<Around<Around<std::span<int>>>>());
  EXPECT_TRUE(holds_address<Around<int* [2]>>());

  EXPECT_FALSE(holds_address<Around<bool>>());
  EXPECT_FALSE(holds_address<Around<std::optional<Time>>>());
  EXPECT_FALSE(holds_address<Around<char[1000]>>());
  EXPECT_FALSE(holds_address<Around<std::bitset<8>>>());
  EXPECT_FALSE(holds_address<std::mt19937>());
  EXPECT_FALSE(holds_address<PacketHeader>());
}

}  // namespace
}  // namespace litebed::test

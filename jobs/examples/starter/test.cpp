// A unit test of the policy, which needs no network. Run it with:
//
//     c++ -std=c++20 -g -Isdk test.cpp -o test && ./test
#include <cassert>
#include <cstdio>

#include <litebed/testing.hpp>

#include "plugins/mine.cpp"

int main() {
  litebed::TestRouter router;
  Mine policy(litebed::TestParams().set("chances", 1));
  litebed::TestCache cache(2, policy, router);

  for (const litebed::ObjectId object : {1U, 2U, 1U, 3U}) cache.request(object);

  assert(cache.holds(1) && !cache.holds(2));  // object 1 had a hit, so 2 was evicted instead
  assert(router.counters["mine.spared"] == 1);
  std::puts("passed");
}

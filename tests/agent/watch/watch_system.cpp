#include <csignal>

#include <fmt/format.h>
#include <sys/socket.h>

#include "io/system/tcp.hpp"
#include "support/browser.hpp"
#include "support/live.hpp"

namespace litebed::test {
namespace {

class LivePage : public LiveSandbox {
 protected:
  static constexpr const char* kHostile = "<img src=x onerror=alert(1)>";

  /// Returns the page's address.
  std::string watch(Words words) {
    words.insert(words.begin(), "watch");
    watcher_.emplace(start_litebed(words));
    if (!eventually([&] { return watcher_->out().ends_with('\n'); }))
      throw std::runtime_error("watch prints no address");
    std::string address = watcher_->out();
    address.pop_back();
    port_ = static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
    token_ = address.substr(address.find('?'));
    return address;
  }

  [[nodiscard]] io::Descriptor connect_and_send(const std::string& bytes) const {
    io::Descriptor socket = io::connect_tcp("127.0.0.1", port_, std::chrono::seconds(30));
    eventually([&] { return ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) >= 0; });
    return socket;
  }

  /// All that comes until the server closes.
  static std::string response_on(const io::Descriptor& socket) {
    std::string text;
    std::array<char, 1 << 16> block{};
    while (!io::await_input(std::array{socket.get()}, std::chrono::seconds(30)).empty()) {
      const ssize_t got = ::recv(socket.get(), block.data(), block.size(), 0);
      if (got <= 0) return text;
      text.append(block.data(), static_cast<std::size_t>(got));
    }
    return "the connection stays open";
  }

  [[nodiscard]] std::string status_of(const std::string& request,
                                      const std::string& headers = "Host: localhost:9\r\n",
                                      const std::string& body = "") const {
    return response_on(connect_and_send(fmt::format("{} HTTP/1.1\r\n{}Content-Length: {}\r\n\r\n{}", request,
                                                    headers, body.size(), body)))
        .substr(9, 3);
  }

  std::optional<Running> watcher_;
  std::uint16_t port_ = 0;
  /// As a query.
  std::string token_;
};

TEST_F(LivePage, LetsNobodyElseInAndChangesNothingOnAGet) {
  const Running running = run_live(interactive_job());
  EXPECT_THAT(watch({"out"}), testing::MatchesRegex(R"(http://127\.0\.0\.1:[0-9]+/\?token=[0-9a-f]{32})"));
  const io::Descriptor slow = connect_and_send("GET /" + token_ + " HTTP/1.1\r\nHo");
  const std::string event = R"(["state=down"])";
  for (const std::string path :
       {"GET /", "GET /state", "GET /report", "POST /steer", "POST /stop", "GET /other"}) {
    EXPECT_EQ(status_of(path), "403");
    EXPECT_EQ(status_of(path + token_.substr(0, token_.size() - 1)), "403");
    EXPECT_EQ(status_of(path + "?token=" + std::string(32, '0')), "403");
    for (const char* headers :
         {"Host: example.test\r\n", "Host: 127.0.0.1.example.test\r\n", "",
          "Host: localhost\r\nOrigin: null\r\n", "Host: localhost:9\r\nOrigin: http://localhost:8\r\n"})
      EXPECT_EQ(status_of(path + token_, headers, event), "403") << path << headers;
  }
  EXPECT_EQ(status_of("GET /steer" + token_, "Host: localhost\r\n", event), "405");
  EXPECT_EQ(status_of("GET /stop" + token_), "405");
  EXPECT_EQ(status_of("PUT /stop" + token_), "405");
  EXPECT_EQ(status_of("GET /../job/job.json" + token_), "404");
  EXPECT_EQ(status_of("POST /steer" + token_, "Host: localhost\r\n", "[1]"), "400");
  EXPECT_EQ(status_of("POST /steer" + token_, "Host: localhost\r\n", std::string(16'000, '[')), "400");
  EXPECT_EQ(status_of("POST /steer" + token_, "Host: localhost\r\n", std::string(20'000, ' ')), "413");
  EXPECT_EQ(status_of("GET /" + token_ + std::string(10'000, '&')), "413");
  EXPECT_EQ(response_on(slow), "");

  std::vector<io::Descriptor> silent;
  while (silent.size() < 300) silent.push_back(connect_and_send("G"));
  EXPECT_EQ(status_of("GET /state" + token_), "200");
  EXPECT_EQ(under_way("out")["state"], "running");
  EXPECT_THAT(logs_in("out"), testing::Not(HasSubstr("event")));
  watcher_->send(SIGINT);
  EXPECT_EQ(watcher_->finish().status, 0);
}

TEST_F(LivePage, ShowsARunSteersItByClickAndKeyAndLeadsToItsReport) {
  NEEDS_PROGRAM("chromium");
  Json document =
      interactive_job(R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 30}]}]})");
  document["name"] = kHostile;
  document["topology"] = {
      {"links", {{{"a", 0}, {"b", kHostile}}, {{"a", kHostile}, {"b", 2}}, {{"a", 2}, {"b", 3}}}}};
  Running running = run_live(document);
  Browser browser(path(), watch({"out"}));
  ASSERT_TRUE(browser.shows("document.querySelectorAll('#plots svg').length == 3"));
  EXPECT_TRUE(browser.shows_text("h1", kHostile));

  browser.click("#map [data-edge='1']");
  EXPECT_TRUE(browser.shows_text("#chosen", fmt::format("Link {} – 2", kHostile)));
  browser.click("input[name=delay]");
  browser.type("soon");
  browser.press("Enter");
  EXPECT_TRUE(browser.shows_text("#outcome.warning", "soon"));
  browser.click("input[name=loss]");
  browser.type("50%");
  browser.press("Enter");
  EXPECT_TRUE(browser.shows_text("#facts", "50%"));
  EXPECT_TRUE(browser.shows("document.querySelector('#map line[stroke=\"#d55e00\"]')"));
  EXPECT_TRUE(browser.shows_text("#plots", "link change"));
  EXPECT_TRUE(browser.shows_text("#log", fmt::format("a={} b=2 loss=50%", kHostile)));
  EXPECT_EQ(browser.evaluate("document.activeElement.name"), "loss");

  browser.click("#name");
  browser.type("0");
  browser.press("Enter");
  EXPECT_TRUE(browser.shows_text("#chosen", "Router 0"));
  browser.evaluate("document.getElementById('map').focus()");
  browser.press(browser.evaluate("map.places[0].x < map.places[1].x") == true ? "ArrowRight" : "ArrowLeft");
  for (const char* key : {"Enter", "Tab", "Enter"}) browser.press(key);
  EXPECT_TRUE(browser.shows("document.querySelector('#map circle:nth-child(2).down')"));
  EXPECT_EQ(browser.evaluate("document.images.length"), 0);

  watcher_->send(SIGSTOP);
  EXPECT_TRUE(browser.shows_text("#contact", "Contact is lost"));
  watcher_->send(SIGCONT);
  EXPECT_TRUE(browser.shows("document.getElementById('contact').hidden"));

  browser.click("#stop");
  ASSERT_TRUE(browser.shows_text("#ended", "report"));
  EXPECT_TRUE(browser.shows_text("#age", "when the run was last seen"));
  EXPECT_EQ(running.finish().status, 0);
  browser.click("#report");
  EXPECT_TRUE(browser.shows_text("main", "Inside the runs"));
  EXPECT_THAT(browser.exceptions, testing::IsEmpty());
}

TEST_F(LivePage, DrawsAThousandRoutersAndSummarizesMore) {
  NEEDS_PROGRAM("chromium");
  const Running running = run_live(interactive_job(
      R"({"topology": {"generate": "torus", "width": "$w", "height": 25, "routers": null}, "sweep": {"w": [40, 400]}, "time_scale": 2})"));
  Browser browser(path(), watch({"out"}), 500);
  ASSERT_TRUE(browser.shows("document.querySelectorAll('#map circle').length == 1000"));
  EXPECT_EQ(browser.evaluate("document.querySelectorAll('#map line').length"), 2000);
  EXPECT_EQ(browser.evaluate("document.documentElement.scrollWidth > innerWidth"), false);

  const Running large = start_litebed({"run", "out/job", "--set", "w=400", "-o", "large"});
  under_way("large");
  browser.evaluate("location.href = " + Json(watch({"large"})).dump());
  ASSERT_TRUE(browser.shows_text("#extent", "10,000 routers"));
  EXPECT_TRUE(browser.shows("document.querySelectorAll('#busiest tbody tr').length == 6"));
  browser.click("#name");
  browser.type("5678");
  browser.press("Enter");
  EXPECT_TRUE(browser.shows_text("#chosen", "Router 5678"));
  EXPECT_THAT(browser.exceptions, testing::IsEmpty());
}

TEST_F(LivePage, ShowsTheClusterAndAMigration) {
  NEEDS_PROGRAM("chromium");
  ask({"deploy", "--local", "2"});
  const std::string id = submit(interactive_job());
  const std::string first = under_way(id)["placement"].begin().key();
  Browser browser(path(), watch({}));
  EXPECT_TRUE(browser.shows_text("#nodes", "leader"));
  ASSERT_TRUE(browser.shows_text("#jobs", id));
  browser.click("#jobs button");
  ASSERT_TRUE(browser.shows_text("#legend", "no lookups"));
  browser.evaluate("document.getElementById('coloring').value = 'host'");
  EXPECT_TRUE(browser.shows_text("#legend", first));
  ask({"drain", first});
  EXPECT_TRUE(browser.shows_text("#legend", first == "local-1" ? "local-2" : "local-1"));
  EXPECT_TRUE(browser.shows_text("#plots", "migration"));
  ask({"stop", id});
  ASSERT_TRUE(browser.shows_text("#ended", "report"));
  browser.click("#report");
  EXPECT_TRUE(browser.shows_text("main", "Inside the runs"));
  EXPECT_THAT(browser.exceptions, testing::IsEmpty());
}

}  // namespace
}  // namespace litebed::test

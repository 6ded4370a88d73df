#include "support/browser.hpp"

#include <unistd.h>

#include "io/system/line_channel.hpp"

namespace litebed::test {

Browser::Browser(const Path& folder, const std::string& address, int width) {
  auto [own, theirs] = io::open_socket_pair();
  pipe_ = std::move(own);
  Words command{"sh",
                "-c",
                R"(exec chromium "$@" 3<&0 4<&0)",
                "sh",
                "--remote-debugging-pipe",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + (folder / "browser").string()};
  if (::geteuid() == 0) command.emplace_back("--no-sandbox");
  command.insert(command.begin(), {"env", "TMPDIR=" + folder.string()});
  process_ = io::ChildProcess::start(command, {.output = folder / "browser.log", .input = theirs.get()});
  const Json target = call("Target.createTarget", {{"url", "about:blank"}})["targetId"];
  session_ = call("Target.attachToTarget", {{"targetId", target}, {"flatten", true}})["sessionId"];
  call("Emulation.setDeviceMetricsOverride",
       {{"width", width}, {"height", 900}, {"deviceScaleFactor", 1}, {"mobile", false}});
  call("Runtime.enable");
  call("Page.enable");
  call("Page.navigate", {{"url", address}});
  if (!shows("location.href != 'about:blank' && document.readyState == 'complete'"))
    throw std::runtime_error(address + " does not load");
}

void Browser::send(const std::string& method, const Json& parameters) {
  Json message{{"id", ++calls_}, {"method", method}, {"params", parameters}};
  if (!session_.empty()) message["sessionId"] = session_;
  const std::string text = message.dump() + '\0';
  if (::write(pipe_.get(), text.data(), text.size()) < 0) io::throw_errno("cannot reach the browser");
}

Json Browser::receive() {
  while (unread_.find('\0') == std::string::npos) {
    std::array<char, 1 << 16> block{};
    const bool is_ready = !io::await_input(std::array{pipe_.get()}, std::chrono::seconds(60)).empty();
    const ssize_t got = is_ready ? ::read(pipe_.get(), block.data(), block.size()) : 0;
    if (got <= 0) throw std::runtime_error("the browser does not answer");
    unread_.append(block.data(), static_cast<std::size_t>(got));
  }
  const std::size_t end = unread_.find('\0');
  Json message = Json::parse(unread_.substr(0, end));
  unread_.erase(0, end + 1);
  return message;
}

Json Browser::call(const std::string& method, const Json& parameters) {
  send(method, parameters);
  for (const int id = calls_;;) {
    Json message = receive();
    if (message["method"] == "Runtime.exceptionThrown") exceptions.push_back(message["params"].dump());
    if (message["method"] == "Page.javascriptDialogOpening")
      send("Page.handleJavaScriptDialog", {{"accept", true}});
    if (message["id"] == id) return message["result"];
  }
}

Json Browser::evaluate(const std::string& expression) {
  Json outcome = call("Runtime.evaluate", {{"expression", expression}, {"returnByValue", true}});
  if (outcome.contains("exceptionDetails"))
    throw std::runtime_error(expression + ": " + outcome["exceptionDetails"].dump());
  return outcome["result"]["value"];
}

bool Browser::shows(const std::string& condition) {
  return eventually([&] { return evaluate("Boolean(" + condition + ")") == true; }, std::chrono::seconds(30));
}

bool Browser::shows_text(const std::string& selector, const std::string& text) {
  const std::string element = "document.querySelector(" + Json(selector).dump() + ")";
  return shows(element + "?.checkVisibility() && " + element + ".textContent.includes(" + Json(text).dump() +
               ")");
}

void Browser::click(const std::string& selector) {
  Json event = evaluate("{const target = document.querySelector(" + Json(selector).dump() + R"();
    target.scrollIntoView({block: "center"});
    const box = target.getBoundingClientRect();
    ({x: box.x + box.width / 2, y: box.y + box.height / 2, button: "left", clickCount: 1})})");
  for (const char* type : {"mousePressed", "mouseReleased"}) {
    event["type"] = type;
    call("Input.dispatchMouseEvent", event);
  }
}

void Browser::press(const std::string& key) {
  const std::map<std::string, int> codes{{"Tab", 9}, {"Enter", 13}};
  Json event{{"key", key},
             {"windowsVirtualKeyCode", codes.contains(key) ? codes.at(key) : 0},
             {"text", key == "Enter" ? "\r" : ""}};
  for (const char* type : {"keyDown", "keyUp"}) {
    event["type"] = type;
    call("Input.dispatchKeyEvent", event);
  }
}

}  // namespace litebed::test

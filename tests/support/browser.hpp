#pragma once

#include "support/sandbox.hpp"

namespace litebed::test {

/// A headless Chromium with one page, driven through its DevTools pipe. It can reach only 127.0.0.1. Clicks
/// and keys go through the browser's input, as a user's do.
class Browser {
 public:
  Browser(const Path& folder, const std::string& address, int width = 1200);

  /// The value of an expression. Throws what the script throws.
  Json evaluate(const std::string& expression);
  /// Whether the expression comes true in time.
  bool shows(const std::string& condition);
  /// Whether the first element that matches comes to have this text in it.
  bool shows_text(const std::string& selector, const std::string& text);
  /// In the middle of the first element that matches.
  void click(const std::string& selector);
  /// Such as "Enter", "ArrowRight" or "+".
  void press(const std::string& key);
  void type(const std::string& text) { call("Input.insertText", {{"text", text}}); }

  /// The exceptions that the page has not caught. Its dialogs are accepted.
  Words exceptions;

 private:
  Json call(const std::string& method, const Json& parameters = Json::object());
  void send(const std::string& method, const Json& parameters);
  Json receive();

  io::Descriptor pipe_;
  std::optional<io::ChildProcess> process_;
  std::string session_;
  std::string unread_;
  int calls_ = 0;
};

}  // namespace litebed::test

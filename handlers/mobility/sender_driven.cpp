#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

class SenderDriven final : public Scheme {
 public:
  SenderDriven() : Scheme("sender_driven") {}

 private:
  bool on_attach(const Packet& attach, Router& router) override {
    Packet news = message(1, attach, router_in(attach, kLocator));
    news.set_field(kPeer, attach.field(kPeer));
    router.send(news);
    return true;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    return head_for(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t /*type*/, Packet& news, Router& router) override {
    if (news.destination == router.id()) tell_location(news.field(kPeer), news.source, router);
  }
};

}  // namespace

LITEBED_HANDLER(
    SenderDriven, "sender_driven",
    "Mobility: an end point that has moved tells its peer. If both move at once, they lose each other.",
    LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility

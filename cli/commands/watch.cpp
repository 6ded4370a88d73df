#include "agent/watch/dashboard.hpp"
#include "cli/target_option.hpp"

namespace litebed::cli {
namespace {

class Watch final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"TARGET", &name_, std::string(TargetOption::kHelp) + "; else the whole cluster"},
            {"--port", Number{&port_, 1, UINT16_MAX},
             "Listen on this port of 127.0.0.1; else on any free one", "N"}};
  }

  Status run() override {
    target_.name = name_.value_or("");
    if (name_) static_cast<void>(target_.open().overview());
    if (!name_) target_.open_cluster();
    agent::Dashboard dashboard = target_.is_local() ? agent::Dashboard(target_.job())
                                                    : agent::Dashboard(target_.client(), target_.name);
    agent::PageServer server(static_cast<std::uint16_t>(port_.value_or(0)), agent::Dashboard::page(),
                             std::bind_front(&agent::Dashboard::answer, &dashboard));
    print(json ? io::json_text({{"address", server.address()}}) : server.address());
    notice("open that address in a browser on this machine. Ctrl-C ends the page, and not the job");
    server.run();
    return kDone;
  }

 private:
  std::optional<std::string> name_;
  std::optional<std::uint64_t> port_;
  TargetOption target_;
};

const RegisterCommand<Watch> watch_command("watch", kLiveGroup,
                                           "Serve a live page of a run or the cluster, and print its address",
                                           "litebed watch results");

}  // namespace
}  // namespace litebed::cli

#include "cli/command.hpp"
#include "cli/story_view.hpp"
#include "cli/terminal.hpp"
#include "results/format/json_codec.hpp"
#include "runner/explanation.hpp"

namespace litebed::cli {
namespace {

class Explain final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"DIR", &folder_, "A results folder"},
            {"--run", &run_, "The run's id, as in runs.csv; it can be left out if there is only one", "ID"},
            {"--request", Number{&request_, 0, INT64_MAX}, "The request's number, as in requests.csv", "N"}};
  }

  Status run() override {
    if (!request_) throw InputError("give the request's number with --request; the first is 0");
    const results::RequestStory story = runner::explain_request(folder_, run_, *request_, notice);
    json ? print(results::encode(story)) : show_story(story);
    return kDone;
  }

 private:
  std::string folder_;
  std::optional<std::string> run_;
  std::optional<std::uint64_t> request_;
};

const RegisterCommand<Explain> explain_command("explain", kLocalGroup,
                                               "Repeat a finished run, and tell what happened to one request",
                                               "litebed explain results --run 007 --request 1200");

}  // namespace
}  // namespace litebed::cli

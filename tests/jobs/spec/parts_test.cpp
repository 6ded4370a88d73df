// How a part gets its keys from a job.
#include <litebed/handler.hpp>
#include <litebed/testing.hpp>

#include "jobs/plugins/manual.hpp"
#include "jobs/spec/schema.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

class ListReader final : public Handler {
 public:
  explicit ListReader(const Params& params)
      : weights(params.get("weights", std::vector<double>{0.5, 2})),
        waits(params.find<std::vector<Time>>("waits").value_or(std::vector{params.get("wait", 5ms)})),
        rows(params.get<std::vector<std::vector<std::uint8_t>>>("rows", {})),
        flags(params.get<std::vector<bool>>("flags", {})),
        word(params.get("word", "none")) {}

  void on_start(Router& router) override {
    router.log(Json{weights, to_milliseconds(waits.back()), rows, flags, word}.dump());
  }
  Verdict on_packet(Packet& /*packet*/, Router& /*router*/) override { return Verdict::pass; }

  std::vector<double> weights;
  std::vector<Time> waits;
  std::vector<std::vector<std::uint8_t>> rows;
  std::vector<bool> flags;
  std::string word;
};
LITEBED_HANDLER(ListReader, "list_reader")

Json list_job(std::string_view keys) {
  Json job = line_job(1, R"({"duration": "1s"})");
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "list_reader"}}, keys)}}}};
  return job;
}

TEST(Params, GivesListsOfAnyType) {
  EXPECT_THAT(run(list_job("{}")).log(), HasSubstr(R"([[0.5,2.0],5.0,[],[],"none"])"));
  EXPECT_THAT(run(list_job(R"({"weights": [], "waits": ["1s", "2ms"], "rows": [[1, 2], [3]], "flags": [true],
                               "word": "w"})"))
                  .log(),
              HasSubstr(R"([[],2.0,[[1,2],[3]],[true],"w"])"));
}

TEST(Params, NamesTheItemThatIsWrong) {
  EXPECT_THAT(refusal(list_job(R"({"weights": 2})")), HasSubstr("weights: expected a list"));
  EXPECT_THAT(refusal(list_job(R"({"waits": ["1s", 5]})")), HasSubstr("waits[1]: expected a time"));
  EXPECT_THAT(refusal(list_job(R"({"rows": [[1], [2, 256]]})")),
              HasSubstr("rows[1][1]: expected a whole number from 0 to 255"));
}

TEST(Params, ListsShowInTheReferenceAndTheSchema) {
  const jobs::Registry registry;
  EXPECT_THAT(jobs::parts_page(jobs::describe_parts(registry)),
              HasSubstr("| `weights` | list, each a number | [0.5,2.0] |"));
  EXPECT_THAT(
      jobs::job_schema(registry).dump(),
      HasSubstr(R"("weights":{"anyOf":[{"$ref":"#/definitions/variable"},{"type":"array","items":)"
                R"({"anyOf":[{"$ref":"#/definitions/variable"},{"$ref":"#/definitions/number"}]}}])"));
}

TEST(Params, AUnitTestCanSetLists) {
  const ListReader part(
      TestParams().set("weights", std::vector{3, 4}).set("rows", std::vector<std::vector<int>>{{7}, {}}));
  EXPECT_THAT(part.weights, ElementsAre(3, 4));
  EXPECT_THAT(part.rows, ElementsAre(ElementsAre(7), ElementsAre()));
}

}  // namespace
}  // namespace litebed::test

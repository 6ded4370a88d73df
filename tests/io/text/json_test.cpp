#include "io/text/json.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(StoredJson, IsTheDocumentThatTheLibraryBuilds) {
  for (const char* text :
       {"7", "[]", "{}",
        R"({"z": {"b": [], "a": {}}, "y": [1, [-2, {"k": null}], 0.5], "": "\u00e4", "x": true})",
        R"([18446744073709551615, -9223372036854775808, 1e300, [[[{"a": {"a": false}}]]]])"})
    EXPECT_EQ(io::parse_stored_json(text).dump(), Json::parse(text).dump());
}

TEST(StoredJson, IsNullForWhatIsCutShortOrGoesOn) {
  for (const char* text : {"", R"({"a": [1, 2)", R"({"a": 1} 2)", R"({"a"})"})
    EXPECT_TRUE(io::parse_stored_json(text).is_null()) << text;
}

}  // namespace
}  // namespace litebed::test

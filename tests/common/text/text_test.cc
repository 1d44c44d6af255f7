#include <gmock/gmock.h>

#include "common/io/output_file.h"
#include "common/text/decode.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

TEST(Decode, GivesTheSameTextHoweverItWasSaved) {
  for (const std::string& bytes : {"café\nx\n"s,
                                   "\xEF\xBB\xBF"
                                   "café\r\nx\r\n"s,
                                   "caf\xE9\rx\r"s,
                                   "\xFF\xFE"
                                   "c\0a\0f\0\xE9\0\r\0\n\0x\0\n\0"s,
                                   "\0c\0a\0f\0\xE9\0\n\0x\0\n"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "café\nx\n");
  }
  EXPECT_THAT(input_error_of([] { decode_text("PK\x03\x04\0\0"s, "a.zip"); }),
              HasSubstr("a.zip: holds zero bytes"));
}

TEST(Words, NumbersAreWholeTokensAndFinite) {
  EXPECT_EQ(parse_number("+1.5"), 1.5);
  for (const char* bad : {"", "1,5", "1.5x", "nan", "inf", "1e999"})
    EXPECT_EQ(parse_number(bad), std::nullopt) << bad;
}

TEST(Escape, TextStaysText) {
  EXPECT_EQ(escape_xml("<a href=\"x\">&\x1B"), "&#60;a href=&#34;x&#34;&#62;&#38;?");
  EXPECT_EQ(JsonWriter().text("a\"b\\\xFF").str(), "\"a\\\"b\\\\?\"\n");
  EXPECT_EQ(fixed(-0.0001, 2), "0.00");
}

std::string json_error(const std::string& text) {
  return input_error_of([&] {
    JsonDocument({"f.json", text}).root().object([](JsonObject& json) {
      json.number("speed_mps", {0.0, 10.0});
      json.boolean_or("hidden", false);
    });
  });
}

TEST(JsonReader, NamesThePlaceAndTheCause) {
  EXPECT_EQ(json_error(R"({"speed_mps": 1 /* fine */})"), "no error");
  EXPECT_EQ(json_error(R"({"speed_mps": 1, "hiden": true})"),
            "f.json: unknown key 'hiden'; did you mean 'hidden'?");
  EXPECT_THAT(json_error(R"({"speed": 1})"),
              HasSubstr("key 'speed_mps' is missing; did you mean it by 'speed'?"));
  EXPECT_THAT(json_error(R"({"speed_mps": 11})"),
              HasSubstr("f.json: speed_mps: 11 is out of range"));
  EXPECT_THAT(json_error(R"({"speed_mps": "1"})"), HasSubstr("expected a number"));
  EXPECT_THAT(json_error(R"({"speed_mps": 1, "speed_mps": 2})"), HasSubstr("is given twice"));
  EXPECT_THAT(json_error("{\n\"speed_mps\": 1,\n]"), HasSubstr("f.json:3: not valid JSON"));
  EXPECT_THAT(json_error(std::string(100'000, '[')), HasSubstr("nested"));
}

TEST(OutputFile, AppearsWholeOrNotAtAll) {
  const TempFolder folder;
  write_file(folder.path("out"), "old");
  {
    OutputFile abandoned(folder.path("out"));
    abandoned.write("half");
  }
  EXPECT_EQ(read_file(folder.path("out")), "old");
  OutputFile file(folder.path("out"));
  file.write("new");
  file.commit();
  EXPECT_EQ(read_file(folder.path("out")), "new");
  EXPECT_EQ(files_under(folder.path(), "").size(), 1U);
  EXPECT_THROW(OutputFile{folder.path("no/such/folder")}, OutputError);
}

}  // namespace
}  // namespace fourway::test

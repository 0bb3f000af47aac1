#include <gmock/gmock.h>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/query_sets.h"

namespace tightknit::cli {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Sets = std::vector<QuerySet>;

Arguments Parsed(std::vector<std::string> words) {
  return std::get<Arguments>(ParseArguments(std::move(words)));
}

std::string Misuse(std::vector<std::string> words) {
  return std::string(std::get<absl::Status>(ParseArguments(std::move(words))).message());
}

TEST(ArgumentsTest, GlobalFlagsStandOnEitherSideOfTheSubcommand) {
  const Arguments args = Parsed({"-g", "one", "--timeout", "1.5", "community", "a", "--format",
                                 "csv", "b", "--graph", "two", "--model", "NEIGHBORHOOD_CORE"});
  EXPECT_EQ(args.command, RunCommunity);
  EXPECT_EQ(args.graph, "two");
  EXPECT_EQ(args.format, Format::kCsv);
  EXPECT_EQ(args.timeout, absl::Milliseconds(1500));
  EXPECT_EQ(args.model, "neighborhood-core");
  EXPECT_THAT(args.operands, ElementsAre("a", "b"));
}

TEST(ArgumentsTest, VertexNamesArriveAsTyped) {
  const Arguments args =
      Parsed({"community", "top", "[a,b]", "[]", "a,b", "-5", "-g", "[g]", "--", "--help", "++"});
  EXPECT_THAT(args.operands, ElementsAre("top", "[a,b]", "[]", "a,b", "-5", "--help", "++"));
  EXPECT_EQ(args.graph, "[g]");
}

TEST(ArgumentsTest, TheOutputFileImpliesTheFormatUnlessOneIsGiven) {
  EXPECT_EQ(Parsed({"mct", "-o", "x.SVG"}).format, Format::kSvg);
  EXPECT_EQ(Parsed({"mct", "-o", "x.svg", "--format", "dot"}).format, Format::kDot);
  EXPECT_EQ(Parsed({"mct", "-o", "x.txt"}).format, Format::kTable);
}

TEST(ArgumentsTest, MisuseNamesTheCauseAndTheHelp) {
  EXPECT_THAT(Misuse({}), HasSubstr("name a subcommand"));
  EXPECT_THAT(Misuse({"trusses"}), HasSubstr("--k is required; see tightknit trusses --help"));
  EXPECT_THAT(Misuse({"drop"}), HasSubstr("missing"));
  EXPECT_THAT(Misuse({"graphs", "a", "b"}), HasSubstr("too many"));
  EXPECT_THAT(Misuse({"graphs", "--format", "svg"}), HasSubstr("no such format"));
  EXPECT_THAT(Misuse({"top", "--time-limit", "-1"}), HasSubstr("above zero"));
  EXPECT_THAT(Misuse({"community", "caf\xe9"}), HasSubstr("UTF-8"));
  EXPECT_LT(Misuse({"top", "--count", std::string(20000, '9')}).size(), 300);
}

TEST(QuerySetsTest, TheSeparatorIsChosenForTheWholeFile) {
  EXPECT_EQ(*ParseQuerySets("a b\nc  d e\n", ""), (Sets{{"a", "b"}, {"c", "d", "e"}}));
  EXPECT_EQ(*ParseQuerySets("New York\nRome, Le Mans\n", ""),
            (Sets{{"New York"}, {"Rome", "Le Mans"}}));
  EXPECT_EQ(*ParseQuerySets("Doe, J\tRoe, R\nPoe, E", ""),
            (Sets{{"Doe, J", "Roe, R"}, {"Poe, E"}}));
  EXPECT_EQ(*ParseQuerySets("a;b;;\n", ""), (Sets{{"a", "b"}}));
  EXPECT_EQ(*ParseQuerySets("a,b c\n", "space"), (Sets{{"a,b", "c"}}));
  EXPECT_EQ(*ParseQuerySets("a,b c\n", "line"), (Sets{{"a,b c"}}));
}

TEST(QuerySetsTest, ReadsFilesAsEditorsSaveThem) {
  EXPECT_EQ(*ParseQuerySets("\xef\xbb\xbf"
                            "a b\r\n\r\n# a note, skipped\r#tag C#\r",
                            ""),
            (Sets{{"a", "b"}, {"#tag", "C#"}}));
  EXPECT_EQ(*ParseQuerySets(R"("Doe, J" "say ""hi""" 5")", ""),
            (Sets{{"Doe, J", "say \"hi\"", "5\""}}));
}

TEST(QuerySetsTest, OneSetIsAColumnOrALine) {
  EXPECT_THAT(*ParseQuerySet("New York\nDoe, J\n", ""), ElementsAre("New York", "Doe, J"));
  EXPECT_THAT(*ParseQuerySet("a b c\n", ""), ElementsAre("a", "b", "c"));
}

TEST(QuerySetsTest, FaultsNameTheLine) {
  const auto fault = [](std::string_view text) {
    return std::string(ParseQuerySets(text, "").status().message());
  };
  EXPECT_THAT(fault("a\n\n\"b c\n"), HasSubstr("line 3 has a stray quote"));
  EXPECT_THAT(fault("\"a\"b\n"), HasSubstr("line 1 has a stray quote"));
  EXPECT_THAT(fault("a\ncaf\xe9\n"), HasSubstr("line 2 is not UTF-8"));
  EXPECT_THAT(fault("\n \n"), HasSubstr("no vertex"));
}

}  // namespace
}  // namespace tightknit::cli

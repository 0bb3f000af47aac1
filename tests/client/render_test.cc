#include <gmock/gmock.h>

#include <deque>
#include <sstream>

#include "client/render/dot.h"
#include "client/render/graphml.h"
#include "client/render/merged_graph.h"
#include "client/render/picture.h"
#include "client/render/tables.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Group Clique(int64_t number, std::string_view id, const std::vector<std::string_view>& names) {
  Group group;
  group.number = number;
  group.id = id;
  group.k = std::ssize(names) - 1;
  group.vertex_count = std::ssize(names);
  group.vertices = names;
  for (size_t i = 0; i < names.size(); ++i) {
    for (size_t j = 0; j < i; ++j) group.edges.push_back({names[j], names[i], std::nullopt, false});
  }
  group.edge_count = std::ssize(group.edges);
  group.density = 1;
  return group;
}

Answer AnswerOf(std::vector<Group> groups) {
  return {"Title", {}, Listing::kVertices, {}, std::move(groups)};
}

// "0", "1" and so on.
std::vector<std::string_view> Numbers(size_t count) {
  static std::deque<std::string> names;
  while (names.size() < count) names.push_back(std::to_string(names.size()));
  return {names.begin(), names.begin() + count};
}

std::string Written(void (*write)(const Answer&, std::ostream&), const Answer& answer) {
  std::ostringstream out;
  write(answer, out);
  return out.str();
}

TEST(TextTest, NothingReachesTheTerminalAsACommand) {
  EXPECT_EQ(Printable("a\x1b[2Jb\n\x7f"), "a\\x1b[2Jb\\x0a\\x7f");
  EXPECT_EQ(Printable("\xc2\x9b"), "\\u009b");
  EXPECT_EQ(Printable(std::string{'\xe2', '\x80', '\xae'}), "\\u202e");
  EXPECT_EQ(Printable("Zoë 北京 🙂"), "Zoë 北京 🙂");
}

TEST(TextTest, FindsEveryKindOfBadUtf8) {
  for (const char* bad :
       {"\x80", "\xc3", "\xc3(", "\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff"}) {
    EXPECT_FALSE(IsUtf8(bad)) << Printable(bad);
    EXPECT_TRUE(IsUtf8(Printable(bad)));
  }
}

TEST(TextTest, CsvHasNoFormulas) {
  EXPECT_EQ(CsvField("=1+1"), "'=1+1");
  EXPECT_EQ(CsvField("@a"), "'@a");
  EXPECT_EQ(CsvField(" -2+3"), "' -2+3");
  EXPECT_EQ(CsvField("\t+1"), "\"'\t+1\"");
  EXPECT_EQ(CsvField("a;=1"), "\"a;=1\"");
  EXPECT_EQ(CsvField("a,\"b\"\n"), "\"a,\"\"b\"\"\n\"");
  EXPECT_EQ(CsvField("a-b"), "a-b");
}

TEST(TextTest, Numbers) {
  EXPECT_EQ(RoundedNumber(100), "100");
  EXPECT_EQ(RoundedNumber(37939.558139), "37939.5581");
  EXPECT_EQ(RoundedNumber(0.0000456789), "4.57e-05");
  EXPECT_EQ(ExactNumber(0.1), "0.1");
}

TEST(TablesTest, AlignsFiguresAndSaysWhatIsLeftOut) {
  Answer answer = AnswerOf({Clique(1, "x", {"a", "b, c", "d"}), Group{}});
  answer.groups[0].vertices.pop_back();
  answer.groups[1].number = 2;
  answer.groups[1].absence = "no community";
  EXPECT_EQ(Written(WriteTable, answer),
            "Title\n\n"
            "#  K  VERTICES  EDGES  DENSITY  MEMBERS\n"
            "1  2  3         3      1        a, \"b, c\", ... and 1 more\n"
            "2                               (no community)\n");
}

TEST(TablesTest, WrapsMembersAtOneHundredColumns) {
  std::istringstream lines(Written(WriteTable, AnswerOf({Clique(1, "x", Numbers(100))})));
  int count = 0;
  for (std::string line; std::getline(lines, line); ++count) EXPECT_LE(line.size(), 100);
  EXPECT_GT(count, 6);
}

TEST(TablesTest, CsvHasARowForEachMemberEdgeOrSubgraph) {
  Answer answer = AnswerOf({Clique(1, "x", {"a", "b"})});
  answer.measure_names = {"clique_count"};
  answer.groups[0].measures = {UINT64_MAX};
  answer.groups[0].query_vertices = {"b"};
  answer.groups[0].edges[0].probability = 0.25;
  EXPECT_EQ(Written(WriteCsv, answer),
            "subgraph,k,vertex,query,clique_count\n"
            "1,1,a,false,18446744073709551615\n1,1,b,true,18446744073709551615\n");
  answer.listing = Listing::kEdges;
  EXPECT_EQ(Written(WriteCsv, answer),
            "subgraph,k,source,target,probability,layer\n1,1,a,b,0.25,conceptual\n");
  answer.listing = Listing::kSummary;
  EXPECT_EQ(Written(WriteCsv, answer),
            "subgraph,k,vertex_count,edge_count,density,diameter,clique_count,id\n"
            "1,1,2,1,1,,18446744073709551615,x\n");
}

TEST(MergedGraphTest, SharedVerticesAndEdgesAppearOnce) {
  Answer answer = AnswerOf({Clique(1, "x", {"a", "b", "c"}), Clique(2, "y", {"c", "b", "d"})});
  answer.groups[0].edges.push_back({"b", "a", std::nullopt, true});
  const MergedGraph graph = MergeGroups(answer.groups);
  ASSERT_EQ(graph.vertices.size(), 4);
  EXPECT_THAT(graph.vertices[1].groups, ElementsAre(0, 1));
  ASSERT_EQ(graph.edges.size(), 5);
  EXPECT_TRUE(graph.edges[0].conceptual && graph.edges[0].physical);
  EXPECT_FALSE(graph.edges[1].physical);
}

TEST(GraphmlTest, NamesThatAreSpelledAlikeStayDistinct) {
  const std::string text = Written(WriteGraphml, AnswerOf({Clique(1, "x", {"\\x01", "\x01"})}));
  EXPECT_THAT(text, HasSubstr(R"(<edge source="\x01" target="\x01_">)"));
}

TEST(PictureTest, ASmallAnswerIsDrawnWhole) {
  const Answer part = ReadablePart(AnswerOf({Clique(1, "x", Numbers(12))}), std::nullopt);
  EXPECT_EQ(part.groups[0].edges.size(), 66);
  EXPECT_THAT(part.notes, IsEmpty());
}

TEST(PictureTest, ALargeAnswerKeepsItsQueryVerticesAndSaysSo) {
  Answer answer = AnswerOf({Clique(1, "x", Numbers(100))});
  answer.groups[0].query_vertices = {"99"};
  const Answer part = ReadablePart(answer, std::nullopt);
  EXPECT_EQ(part.groups[0].vertices[0], "99");
  EXPECT_EQ(part.groups[0].edges.size(), kPictureEdges);
  EXPECT_THAT(part.notes, ElementsAre(HasSubstr("Only a part")));
  EXPECT_EQ(ReadablePart(answer, 80).groups[0].vertices.size(), 80);
}

TEST(PictureTest, EachColourStandsForOneDistinctGroup) {
  std::vector<Group> groups = {Clique(1, "0", {"a", "b"})};
  for (const std::string_view id : Numbers(13)) groups.push_back(Clique(2, id, {"a", "b"}));
  const Answer part = ReadablePart(AnswerOf(groups), std::nullopt);
  EXPECT_EQ(part.groups.size(), kColourCount);
  EXPECT_THAT(part.notes, ElementsAre(HasSubstr("3 more")));
}

}  // namespace
}  // namespace tightknit::cli

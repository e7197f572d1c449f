// Parameters that the program lists, or that ParameterHandler writes, read back.

#include <gmock/gmock.h>

#include "app/entry_table.h"
#include "app/parameter_file.h"
#include "program.h"
#include "support/paths.h"

#include <deal.II/base/parameter_handler.h>

#include <random>
#include <sstream>

namespace
{
using dealieti::internal::parse_parameters;

/// The text of the last <pre> element of a page.
std::string listing_in_report(const std::string &page)
{
  const std::size_t begin = page.rfind("<pre>") + 5;
  std::string text = page.substr(begin, page.find("</pre>", begin) - begin);
  for (const auto &[entity, sign] : std::vector<std::pair<std::string, std::string>>{
           {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&amp;", "&"}})
    for (std::size_t at = 0; (at = text.find(entity, at)) != std::string::npos; ++at)
      text.replace(at, entity.size(), sign);
  return text;
}
} // namespace

TEST(Listing, AnyValueReadsBack)
{
  const std::vector<std::string> pieces = {"#", "\\", "\"", "'", " ", "\t", "\n", "=", "a", "ν"};
  std::mt19937 random(5);
  for (unsigned int trial = 0; trial < 300; ++trial) {
    std::vector<std::string> overrides = {"Problem/Source=", "Problem/Constants=", "Output/Line="};
    for (std::string &assignment : overrides)
      for (unsigned int n = random() % 7; n > 0; --n)
        assignment += pieces[random() % pieces.size()];
    overrides.emplace_back("Solver/Tolerance=1/3000");
    const auto given = parse_parameters("", "a.prm", overrides);
    const auto listed = parse_parameters(given.listing, "b.prm");
    ASSERT_EQ(listed.problem.source.text, given.problem.source.text) << given.listing;
    ASSERT_EQ(listed.problem.constants.text, given.problem.constants.text) << given.listing;
    ASSERT_EQ(listed.solver.tolerance, 1. / 3000);
    ASSERT_EQ(listed.listing, given.listing);
  }
}

TEST(Listing, TheTemplateIsTheSameAsAnEmptyFile)
{
  std::ostringstream text;
  dealieti::internal::print_template(text);
  EXPECT_EQ(parse_parameters(text.str(), "a.prm").listing, parse_parameters("", "a.prm").listing);
}

TEST(Listing, TheReportRepeatsTheRunFromAnotherFolder)
{
  const Scratch first;
  std::filesystem::create_directory(first.path / "parts");
  first.write("parts/ring #2.xml", read_file(source_dir() / "examples/poisson/ring.xml"));
  first.write("parts/shape.prm", "set Geometry/File = ring \\#2.xml # a comment\n");
  const std::string long_value =
      "coil #1: x < 1 ? 2 : 3;" + std::string(300'000, ' ') + "default: 1";
  first.write("a.json", R"({"Problem": {"Source": ")" + long_value + R"("}})");
  first.write("a.prm", "include parts/shape.prm\ninclude a.json\n");
  const Program original = run(first, {"a.prm", "--set", "Geometry/Regions=coil #1: 0"});
  ASSERT_EQ(original.status, 0) << original.err;

  const Scratch second;
  second.write("b.prm", listing_in_report(read_file(first.path / "output/report.html")));
  const Program repeated = run(second, {"b.prm"});
  ASSERT_EQ(repeated.status, 0) << repeated.err;
  EXPECT_EQ(repeated.results.at(0).at("dofs"), original.results.at(0).at("dofs"));
  EXPECT_NEAR(std::stod(repeated.results.at(0).at("energy_norm")),
              std::stod(original.results.at(0).at("energy_norm")), 1e-12);
}

TEST(ParameterTree, EveryFormThatParameterHandlerWritesIsRead)
{
  using dealii::ParameterHandler;
  const std::map<std::string, std::string> changes = {
      {"Discretization/Knot spans", "2"},
      {"Geometry/Shape", "annulus sector"},
      {"Magnetostatics/Ampere-turns", "Wicklung ä: 1/3"},
      {"Output/Formats", ""},
      {"Problem/Source", "x < 0 && y > 1 ? 1 : 0; \"a\\b\": 2"},
      {"Solver/Tolerance", "1e-05"}};
  dealieti::internal::Settings settings;
  dealieti::internal::EntryTable table;
  declare_entries(table, settings);
  ParameterHandler handler;
  std::vector<std::string> overrides;
  for (const auto &entry : table.entries()) {
    handler.enter_subsection(entry.section);
    handler.declare_entry(entry.name, entry.default_value, dealii::Patterns::Anything(),
                          entry.meaning);
    if (changes.count(entry.path()) > 0) {
      handler.set(entry.name, changes.at(entry.path()));
      overrides.push_back(entry.path() + "=" + changes.at(entry.path()));
    }
    if (entry.name == "Degree")
      handler.declare_alias("Degree", "Order");
    handler.leave_subsection();
  }
  ASSERT_EQ(overrides.size(), changes.size());

  for (const auto style :
       {ParameterHandler::JSON, ParameterHandler::ShortJSON, ParameterHandler::XML,
        ParameterHandler::ShortXML, ParameterHandler::PRM, ParameterHandler::ShortPRM}) {
    std::ostringstream text;
    handler.print_parameters(text, style);
    EXPECT_EQ(parse_parameters(text.str(), "a").listing,
              parse_parameters("", "a", overrides).listing)
        << "style " << style;
  }
}

TEST(ParameterTree, HandWrittenFilesAreReadAndMistakesNamed)
{
  const auto settings = parse_parameters(
      R"({"discretization": {"degree": 2}, "Geometry/Allow gaps": true, "Output": {}})", "a.json");
  EXPECT_EQ(settings.discretization.degree, 2U);
  EXPECT_TRUE(settings.geometry.allow_gaps);

  const auto in_xml = [](const std::string &body) {
    return "<ParameterHandler>\n<Solver>\n" + body + "</Solver></ParameterHandler>";
  };
  std::string deep_xml;
  for (unsigned int level = 0; level < 100'000; ++level)
    deep_xml += level < 50'000 ? "<a>" : "</a>";
  for (const auto &[text, message] : std::vector<std::pair<std::string, std::string>>{
           {R"({"Solver": {"Tolerence": "1e-3"}})", "did you mean \"Tolerance\""},
           {R"({"Solvers": {"Tolerance": "1e-3"}})", "there is no section"},
           {R"({"Solver": {"Tolerance": "7"}})", "a: Solver/Tolerance: \"7\" is not allowed"},
           {R"({"Geometry": {"X coordinates": [0, 1]}})", "as one text"},
           {"{\n\"Solver\": {,}}", "a: line 2: this is not valid JSON"},
           {"{\"a\":" + std::string(1'000'000, '['), "nested too deeply"},
           {in_xml("<Tolerance>7</Tolerance>"), "a, line 3: Solver/Tolerance"},
           {in_xml("<Tolerance value='1e-3'/>"), "has attributes"},
           {in_xml("<Tolerance>"), "line 3: this is not valid XML"},
           {in_xml(deep_xml), "nested too deeply"},
           {"<xml><Geometry/></xml>", "name it in Geometry/File"}})
    EXPECT_THAT([&text = text] { parse_parameters(text, "a"); },
                testing::ThrowsMessage<dealieti::ExcInvalidInput>(testing::HasSubstr(message)));
}

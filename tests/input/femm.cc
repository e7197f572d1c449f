// What the reader of FEMM models takes and refuses. tests/solver/magnetic_*.cc check their physics.

#include <gmock/gmock.h>

#include "io/femm_file.h"
#include "refusal.h"

#include <boost/algorithm/string/replace.hpp>
#include <support/femm_text.h>
#include <support/paths.h>

using namespace dealieti;
using namespace dealieti::internal;

namespace
{
FemmModel model_of(const std::string &text)
{
  return make_femm_model(parse_femm(text), 0);
}

std::string femm_refusal(const std::string &text)
{
  return refusal([&] { model_of(text); });
}

FemmText two_femm_squares(const FemmText::Label &second = {})
{
  FemmText text;
  text.box(0, 0, 1, 1, {1, 0, 1, 1});
  text.box(1, 0, 2, 1, {1, 1, 1, 0});
  text.label(0.5, 0.5, {});
  text.label(1.5, 0.5, second);
  return text;
}
} // namespace

TEST(Femm, AnOldFileGetsTheDefaults)
{
  const FemmModel model =
      model_of("[format]=3.0\n[BLOCKPROPS]=1\n<beginblock>\n<blockname>=\"a \"b\"\"\n"
               "<J_re>=2e-006\n<endblock>\n[NumPoints]=3\n0,0\n1,0\n0,1\n"
               "[NumSegments]=3\n0 1\n1 2\n2 0\n[NumBlockLabels]=1\n.2 .2 1\n"
               "[Solution]\n1\n0 0 0\n");
  EXPECT_NEAR(model.geometry.area(), 0.0254 * 0.0254 / 2, 1e-15);
  EXPECT_EQ(model.problem.depth, 1);
  EXPECT_DOUBLE_EQ(model.problem.current_density.at(0), 2);
  EXPECT_THAT(model.geometry.regions,
              testing::ElementsAre(testing::Key("a \"b\""), testing::Key("group 0")));
}

TEST(Femm, TheLastOfTwoLabelsOrNamesCounts)
{
  FemmText text = two_femm_squares();
  text.label(1.6, 0.5, {text.material("iron", {{"Mu_x", 5}, {"Mu_y", 5}}), 0, 1, 0, -7});
  text.material("iron", {{"Mu_x", 9}, {"Mu_y", 9}});
  const FemmModel model = model_of(text.str());
  EXPECT_EQ(model.problem.relative_permeability.find(model.geometry.regions.at("group -7").at(0))
                ->value({}),
            9);
  EXPECT_THAT(model.warnings,
              testing::ElementsAre(mentions("named \"iron\""), mentions("(1.5, 0.5)")));
}

TEST(Femm, NamesComeThroughTheirCodePages)
{
  const std::map<std::string, std::string> names = {{"Geh\xE4use \xB5r", "Gehäuse µr"},
                                                    {"\xD1\xF2\xE0\xEB\xFC 10", "Сталь 10"},
                                                    {"\xB9\xE8\xB8\xD6\xC6\xAC", "硅钢片"},
                                                    {"\x83\x52\x83\x43\x83\x8B", "コイル"},
                                                    {"Żelazo", "Żelazo"}};
  for (const auto &[bytes, name] : names) {
    FemmText text = two_femm_squares({2});
    text.material(bytes);
    EXPECT_EQ(model_of(text.str()).geometry.regions.count(name), 1) << name;
  }
}

TEST(Femm, LuaIsReadInTheUnitOfTheFile)
{
  const std::map<std::string, double> values = {
      {"theta + 180", 45},          {"R + r*z", std::sqrt(18.) + 9},
      {"deg (atan2(y, x));", -135}, {"cos(rad(60))*PI", M_PI / 2},
      {"mod(theta, 60)", -15},      {"x ~= 0 and 1e+2 or 7", 100}};
  for (const auto &[lua, value] : values)
    EXPECT_NEAR(femm_function(lua, 1e-3)->value({-0.003, -0.003}), value, 1e-12) << lua;
  for (const char *lua : {"1,5", "(theta", "theta)", "mod(1)", "X", "1 2", "os.exit()"})
    EXPECT_NE(refusal([&] { femm_function(lua, 1); }), "accepted") << lua;
}

TEST(Femm, ModelsAreRefusedByTheirCause)
{
  const auto changed = [](const std::function<void(FemmText &)> &change) {
    FemmText text = two_femm_squares();
    change(text);
    return femm_refusal(text.str());
  };
  EXPECT_THAT(changed([](FemmText &text) { text.header["Frequency"] = "-50"; }), mentions("50 Hz"));
  EXPECT_THAT(changed([](FemmText &text) { text.header["LengthUnits"] = "feet"; }),
              mentions("feet"));
  EXPECT_THAT(changed([](FemmText &text) { text.label(0.25, 0.5, {0}); }),
              mentions("(0.25, 0.5)", "no material"));
  EXPECT_THAT(changed([](FemmText &text) { text.label(0.25, 0.5, {4}); }),
              mentions("line ", "no material 4"));
  EXPECT_THAT(changed([](FemmText &text) { text.box(2, 0, 3, 1); }), mentions("label", "(2."));
  EXPECT_THAT(changed([](FemmText &text) {
                text.header["ProblemType"] = "axisymmetric";
                text.line(0, 0, -2, 0);
              }),
              mentions("(-2, 0)", "negative radius"));
  EXPECT_THAT(changed([](FemmText &text) {
                const int side = text.boundary("seam", {{"BdryType", 4}});
                text.box(3, 0, 4, 1, {side, side, side, 0});
              }),
              mentions("\"seam\"", "3 segments", "(3, 0)"));
  EXPECT_THAT(changed([](FemmText &text) {
                text.line(0, 0, 1, 1, text.boundary("gap", {{"BdryType", 6}}));
              }),
              mentions("\"gap\"", "needs arcs"));
  EXPECT_THAT(changed([](FemmText &text) {
                text.label(0.25, 0.5, {text.material("odd", {}, "<BHPoints> = 2\n0 -9\n1 0\n")});
              }),
              mentions("\"odd\"", "first quadrant"));
}

TEST(Femm, ListsHaveLimitsAndMustBeWhole)
{
  const std::string text = two_femm_squares().str();
  EXPECT_THAT(femm_refusal(text.substr(0, text.find("[NumSegments]") - 20)), mentions("cut short"));
  EXPECT_THAT(femm_refusal("[NumPoints] = 1\n1,5\t0\t0\t0\n"), mentions("line 2", "decimal comma"));
  EXPECT_THAT(femm_refusal("[NumPoints] = 100001\n"), mentions("limit is 100000"));
  EXPECT_THAT(
      femm_refusal(boost::replace_first_copy(text, "[NumSegments] =\t8", "[NumSegments] = 7")),
      mentions("in no list"));
}

TEST(Femm, ThePublicModelsThatAreBadAreRefused)
{
  const std::filesystem::path files = shared_dir() / "femm/files";
  if (!std::filesystem::exists(files))
    GTEST_SKIP();
  const std::map<std::string, std::string> causes = {
      {"ac_air_core_reactor", "50 Hz"},
      {"ac_ozo500", "22 Hz"},
      {"ac_tesla_coil", "100000 Hz"},
      {"bad_negative_radius", "negative radius"},
      {"bad_no_label", "no label"},
      {"bad_no_material", "(28, -4.5) has no material"},
      {"bad_periodic_arcs", "\"pbc\" is on 6 arcs"}};
  for (const auto &[name, cause] : causes)
    EXPECT_THAT(refusal([&, &name = name] { read_femm(files / (name + ".fem")); }),
                mentions(name, cause));
}

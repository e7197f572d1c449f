#include <gmock/gmock.h>

#include "samples.h"

#include <fuzz/checks.h>
#include <fuzz/femm_checks.h>

#include <random>

namespace
{
std::string mutated(std::string text, std::mt19937 &random)
{
  const std::vector<std::string> pieces = {"0",  "1", "2",  "3", "-1", "1e308", "4000000000",
                                           " ",  ".", "\n", "(", ")",  ",",     "nan",
                                           "\"", "<", "^",  "?", "#",  "\xFF"};
  for (unsigned int n_left = 1 + random() % 3; n_left > 0 && !text.empty(); --n_left) {
    const std::size_t position = random() % text.size();
    const std::size_t source = random() % text.size();
    const std::size_t length = random() % 40;
    const unsigned int kind = random() % 10;
    if (kind == 0)
      text.resize(position);
    else if (kind == 1)
      text.erase(position, length);
    else if (kind == 2)
      text.insert(position, text.substr(source, length));
    else
      text.replace(position, length % 2, pieces[source % pieces.size()]);
  }
  return text;
}

/// Some mutants must pass and some fail, or the test would miss the later or the earlier checks.
void check_mutants(const std::string &text, bool (*check)(const std::string &),
                   const unsigned int n_mutants = 3000)
{
  std::mt19937 random(1);
  unsigned int n_accepted = 0;
  for (unsigned int i = 0; i < n_mutants; ++i) {
    const std::string mutant = mutated(text, random);
    ASSERT_NO_THROW(n_accepted += check(mutant) ? 1 : 0) << mutant;
  }
  EXPECT_GT(n_accepted, 0);
  EXPECT_LT(n_accepted, n_mutants);
}
} // namespace

TEST(Mutations, GeometriesAreReadOrRefused)
{
  for (const auto &file : std::filesystem::directory_iterator(source_dir() / "tests/input/samples"))
    check_mutants(sample(file.path()), check_geometry);
}

TEST(Mutations, BinaryAndVolumeMeshesAreReadOrRefused)
{
  for (const auto &file : std::filesystem::directory_iterator(source_dir() / "tests/input/meshes"))
    if (file.path().extension() == ".msh" || file.path().extension() == ".inp")
      check_mutants(dealieti::internal::read_file_bytes(file.path(), 100000), check_geometry, 200);
}

TEST(Mutations, FemmModelsAreReadOrRefused)
{
  check_mutants(
      dealieti::internal::read_file_bytes(source_dir() / "parameters/actuator.fem", 100000),
      check_femm, 200);
}

TEST(Mutations, ExpressionsAreCompiledOrRefused)
{
  check_mutants("x < 0.5 && y >= 1d-3 ? -mu^2/atan2(y, x) : max(1, sin(pi*x), if(y, 2, 3))",
                check_expression);
}

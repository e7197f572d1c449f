#include <gmock/gmock.h>

#include "output_files.h"
#include "report/report.h"
#include "support/problems.h"

#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <cmath>

namespace
{
/// A report on u = x² - y², whose gradient has the length 2 r.
void write_zoomed_report(const std::filesystem::path &path, const unsigned int n_splits)
{
  using namespace layouts;
  Geometry<2> geometry = Shapes::rectangles({1, 2, 4}, {0, 1});
  geometry.regions["<b>"] = {0};
  const MultiPatchSpace<2> space(mesh_of(geometry, 2, n_splits, MPI_COMM_WORLD));
  const DerivedField<2> gradient{"g", "Gradient", 2, diffusion_fields<2>(nullptr)[0].evaluate};
  dealieti::internal::write_report(path, space, project(space, *formula("x^2 - y^2")), {},
                                   {{gradient}, {}, {}, "g"});
}
} // namespace

TEST_F(ParallelFiles, TheZoomedPictureHoldsTheFieldOfEveryPatch)
{
  write_zoomed_report(directory / "report.html", 1);
  if (dealieti::internal::this_rank(MPI_COMM_WORLD) != 0)
    return;
  const std::string page = text_of("report.html");
  EXPECT_THAT(page, testing::HasSubstr("<li>&lt;b&gt;</li>"));
  const std::size_t start = page.find("data-samples=\"") + 14;
  const std::vector<unsigned char> bytes =
      dealii::Utilities::decode_base64(page.substr(start, page.find('"', start) - start));
  std::size_t at = 0;
  const auto read = [&](auto number) {
    std::memcpy(&number, &bytes.at(at), sizeof number);
    at += sizeof number;
    return number;
  };
  unsigned int n_patches = 0;
  for (; at < bytes.size(); ++n_patches) {
    const unsigned int region = read(std::uint16_t());
    const unsigned int line_length = read(std::uint16_t());
    const unsigned int n = line_length * read(std::uint16_t());
    std::array<std::vector<double>, 4> quantities;
    for (std::vector<double> &values : quantities) {
      const double low = read(0.);
      const double step = read(0.);
      while (values.size() < n)
        values.push_back(low + step * read(std::uint16_t()));
    }
    const auto &[x, y, u, length] = quantities;
    EXPECT_EQ(region, x[1] < 2 ? 1 : 0);
    for (unsigned int i = 0; i < n; ++i) {
      EXPECT_NEAR(u[i], x[i] * x[i] - y[i] * y[i], 2e-4);
      EXPECT_NEAR(length[i], 2 * std::hypot(x[i], y[i]), 1e-4);
    }
  }
  EXPECT_EQ(n_patches, 8);
}

TEST_F(Files, TheZoomedPictureOfThousandsOfPatchesStaysSmall)
{
  write_zoomed_report(directory / "report.html", 5);
  EXPECT_THAT(text_of("report.html"), testing::HasSubstr("<canvas"));
  EXPECT_LT(std::filesystem::file_size(directory / "report.html"), 2'000'000);
}

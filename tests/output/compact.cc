// Files are small, and lose nothing that could be seen.

#include <gmock/gmock.h>

#include "io/deflate.h"
#include "output_files.h"
#include "support/layouts.h"

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <utility>

using namespace layouts;

namespace
{
/// Compresses the bytes, checks that zlib gets them back, and returns the compressed size.
std::size_t round_trip(const std::vector<unsigned char> &bytes,
                       const dealieti::internal::LikelyRepeats &repeats)
{
  const auto packed = dealieti::internal::compress_bytes(bytes.data(), bytes.size(), repeats);
  std::vector<unsigned char> back(bytes.size() + 1);
  uLongf size = back.size();
  EXPECT_EQ(uncompress(back.data(), &size, packed.data(), packed.size()), Z_OK);
  back.resize(size);
  EXPECT_TRUE(back == bytes);
  return packed.size();
}

struct PlanarPiece
{
  explicit PlanarPiece(const std::filesystem::path &path)
  {
    pugi::xml_document file;
    EXPECT_TRUE(file.load_file(path.c_str())) << path;
    for (const auto &[x, y, z] : read_array<std::array<double, 3>>(file, "points"))
      points.emplace_back(x, y);
    u = read_array<double>(file, "u");
    b = read_array<double>(file, "B");
    cells = read_array<std::array<std::int32_t, 4>>(file, "connectivity");
  }

  /// The ends of each side and diagonal, along which a viewer interpolates linearly.
  std::vector<std::pair<int, int>> lines() const
  {
    std::vector<std::pair<int, int>> result;
    for (const auto &cell : cells)
      for (unsigned int i = 0; i < 4; ++i)
        for (unsigned int j = 0; j < i; ++j)
          result.emplace_back(cell[i], cell[j]);
    return result;
  }

  std::vector<Point<2>> points;
  std::vector<double> u;
  std::vector<double> b;
  std::vector<std::array<std::int32_t, 4>> cells;
};
} // namespace

TEST(Deflate, ZlibReadsRepeatsOfEveryLengthAndDistance)
{
  std::mt19937 random(1);
  for (unsigned int trial = 0; trial < 60; ++trial) {
    const unsigned int distance = trial < 4 ? 32766 + trial : 1 + random() % (2U << trial % 15);
    std::vector<unsigned char> bytes(distance);
    std::generate(bytes.begin(), bytes.end(), std::ref(random));
    for (unsigned int length = trial % 5; length < 300; length += 5) {
      for (unsigned int i = 0; i < length; ++i)
        bytes.push_back(bytes[bytes.size() - distance]);
      bytes.push_back(random());
    }
    const std::size_t size =
        round_trip(bytes, {{distance, trial % 3 == 0 ? 7U : 0U, 0}, trial % 2 == 0});
    if (distance <= 32768) {
      EXPECT_LT(size, 1.02 * distance + 1000);
    }
  }
  for (unsigned int n = 0; n < 20; ++n)
    round_trip(std::vector<unsigned char>(n, 5), {});
}

TEST(Deflate, RareBytesGetCodesOfAtMostFifteenBits)
{
  // Huffman's tree for Fibonacci's numbers is as deep as they are many.
  std::vector<unsigned char> bytes;
  for (unsigned int value = 2, count = 2, last = 1; value < 24; ++value) {
    bytes.insert(bytes.end(), count, value);
    count += std::exchange(last, count);
  }
  std::shuffle(bytes.begin(), bytes.end(), std::mt19937(1));
  EXPECT_LT(round_trip(bytes, {{30000, 0, 0}}), bytes.size() / 2);
}

TEST_F(ParallelFiles, SamplesAreDenseOnlyWhereTheFieldBends)
{
  // u = x⁸ lies in the space, and is flat in the left half.
  const MultiPatchSpace<2> space(mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 8, 1, MPI_COMM_WORLD));
  std::array<unsigned int, 2> n_by_half{};
  double error_of_u = 0;
  double error_of_b = 0;
  for (const auto &path :
       pieces_of(write_vtu(directory / "a", space, project(space, *formula("x^8"))))) {
    const PlanarPiece piece(path);
    for (const auto &[i, j] : piece.lines()) {
      const double x = (piece.points[i][0] + piece.points[j][0]) / 2;
      error_of_u = std::max(error_of_u, std::abs((piece.u[i] + piece.u[j]) / 2 - std::pow(x, 8)));
      error_of_b = std::max(
          error_of_b, std::abs((piece.b[3 * i + 1] + piece.b[3 * j + 1]) / 2 + 8 * std::pow(x, 7)));
    }
    for (const auto &cell : piece.cells)
      ++n_by_half[piece.points[cell[0]][0] + piece.points[cell[2]][0] > 1 ? 1 : 0];
  }
  EXPECT_LT(error_of_u, 1e-3);
  EXPECT_LT(error_of_b, 8. / 256);
  EXPECT_LT(n_by_half[0], n_by_half[1]);
  EXPECT_LT(n_by_half[0] + n_by_half[1], 5000U);
}

TEST_F(Files, CirclesStayRoundWhereTheFieldIsFlat)
{
  const MultiPatchSpace<2> space(mesh_of(Shapes::annulus_sector(0.2, 2, 2 * numbers::PI, 1, 4), 2));
  const PlanarPiece piece(write_vtu(directory / "a", space, space.make_vectors()));
  unsigned int n_chords = 0;
  double gap = 0;
  for (const auto &[i, j] : piece.lines())
    if (std::min(piece.points[i].norm(), piece.points[j].norm()) > 2 - 1e-12) {
      gap = std::max(gap, 2 - (piece.points[i] + piece.points[j]).norm() / 2);
      ++n_chords;
    }
  EXPECT_GT(n_chords, 0U);
  EXPECT_LT(gap, 0.04 * 4 / 1000); // A pixel is a thousandth of the diameter.
}

TEST_F(Files, RoundingKeepsThePointsAndSmallVariations)
{
  const MultiPatchSpace<2> space(
      mesh_of(Shapes::rectangles({1000, 1000.0001}, {1000, 1000.0001}), 3));
  for (const double offset : {0., 1e6}) {
    PatchVectors u = project(space, *formula("sin(2e4 * (x - 1000)) * exp(1e4 * (y - 1000))"));
    u[0].add(offset);
    const PlanarPiece full(write_vtu(directory / "full", space, u));
    const PlanarPiece rounded(
        write_vtu<2>(directory / "rounded", space, u, {nullptr, nullptr, {}, true}));
    ASSERT_TRUE(rounded.points == full.points);
    double error_of_u = 0;
    double error_of_b = 0;
    for (std::size_t i = 0; i < full.u.size(); ++i)
      error_of_u = std::max(error_of_u, std::abs(rounded.u[i] - full.u[i]));
    for (std::size_t i = 0; i < full.b.size(); ++i)
      if (rounded.b[i] != full.b[i])
        error_of_b = std::max(error_of_b, std::abs(rounded.b[i] / full.b[i] - 1));
    EXPECT_LT(error_of_u, offset == 0 ? 1e-7 : 3e-5); // u varies by 2.7.
    EXPECT_LT(error_of_b, 1e-5);
    EXPECT_LT(std::filesystem::file_size(directory / "rounded.vtu"),
              0.7 * std::filesystem::file_size(directory / "full.vtu"));
  }
}

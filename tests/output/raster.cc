#include <gtest/gtest.h>

#include "report/pictures.h"

namespace
{
using namespace dealieti::internal;

/// A square of 20 pixels, on which u rises from `u_left` to `u_right` and a second field is flat.
std::vector<Raster> square_with(const double u_left, const double u_right, const double flat)
{
  const Sheet sheet{
      0,
      Sheet::no_boundary,
      2,
      {2, 2, u_left, flat, 22, 2, u_right, flat, 2, 22, u_left, flat, 22, 22, u_right, flat}};
  return {Raster(2, 24, 24, 2, {sheet})};
}

/// The picture of a field without its scale.
std::string image_of(const std::vector<Raster> &views, const unsigned int field)
{
  const std::string html = FieldPictures(views, ColorKey(1, {}, ""), {0}).draw(field).at(0);
  return html.substr(0, html.find('>'));
}
} // namespace

TEST(Raster, ResolvesARangeOfAnySizeAndOffset)
{
  for (const auto &[low, high] : {std::pair(-1., 3.), {1e8, 1e8 + 1}, {0., 1e-200}, {-1e200, 0.}}) {
    const Raster raster = square_with(low, high, 1).front();
    for (unsigned int j = 2; j < 22; ++j)
      for (unsigned int i = 2; i < 22; ++i)
        EXPECT_NEAR((raster.fields[0][24 * j + i] - low) / (high - low), (i - 1.5) / 20, 1e-6);
  }
}

TEST(Raster, AFlatMagnitudeHasTheSameColourAtAnySize)
{
  const std::string usual = image_of(square_with(0, 1, 1), 1);
  EXPECT_NE(image_of(square_with(0, 1, 0), 1), usual);
  for (const double size : {1e-100, 50., 1e100})
    EXPECT_TRUE(image_of(square_with(0, 1, size), 1) == usual) << size;
}

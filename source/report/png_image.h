#pragma once

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Red, green and blue.
using Color = std::array<unsigned char, 3>;

/// The colour that is `share` of the way from one to another.
Color blend(const Color &from, const Color &to, double share);

/// As `#rrggbb`.
std::string to_css(const Color &color);

/// A picture of up to 256 colours, of which the first is transparent, and which may be shaded.
struct PngImage
{
  unsigned int width;
  unsigned int height;
  std::vector<Color> palette;
  /// Row by row from the top.
  std::vector<unsigned char> pixels;
  /// What each pixel's colour is multiplied by, from 0 to 1. Empty for a flat picture.
  std::vector<float> light = {};

  /// The PNG file as a `data:` address.
  std::string to_address() const;
};
} // namespace dealieti::internal

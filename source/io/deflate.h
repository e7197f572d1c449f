#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace dealieti::internal
{
/// Where the bytes of an array are likely to repeat earlier ones.
struct LikelyRepeats
{
  /// How many bytes back, such as the size of an item or of a row. A 0 ends the list.
  std::array<unsigned int, 3> distances = {1, 0, 0};
  /// Whether to look anywhere else too, which takes longer.
  bool search = false;
};

/// Bytes in zlib's format (RFC 1950 and 1951). zlib itself would spend most of a run's time on
/// searching for the repeats, whose places the caller knows.
std::vector<unsigned char> compress_bytes(const unsigned char *bytes, std::size_t n_bytes,
                                          const LikelyRepeats &repeats);
} // namespace dealieti::internal

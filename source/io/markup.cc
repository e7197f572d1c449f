#include "io/markup.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <new>
#include <string_view>

namespace dealieti::internal
{
std::string escape(const std::string_view text)
{
  std::string result;
  for (const char c : text)
    if (c == '<')
      result += "&lt;";
    else if (c == '>')
      result += "&gt;";
    else if (c == '&')
      result += "&amp;";
    else if (c == '"')
      result += "&quot;";
    else if (c == '\'')
      result += "&#39;";
    else if (static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t')
      result += ' '; // XML has no way to write control characters.
    else
      result += c;
  return result;
}

std::string format_number(const double number, const int digits)
{
  std::array<char, 40> text{};
  const auto end = std::to_chars(text.data(), text.data() + text.size(), number == 0 ? 0 : number,
                                 std::chars_format::general, digits);
  return {text.data(), end.ptr};
}

int digits_to_resolve(const double low, const double high)
{
  const double ratio = std::max(std::abs(low), std::abs(high)) / (high - low);
  return std::isfinite(ratio) && ratio > 1 ? std::min(3 + int(std::ceil(std::log10(ratio))), 16)
                                           : 3;
}

// deal.II's encoder goes bit by bit, and takes a tenth of a whole run that writes fields.
std::string to_base64(const std::vector<unsigned char> &bytes)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::size_t n = bytes.size();
  std::string text((n + 2) / 3 * 4, '=');
  char *next = text.data();
  for (std::size_t i = 0; i < n; i += 3, next += 4) {
    const unsigned int group =
        bytes[i] << 16U | (i + 1 < n ? bytes[i + 1] << 8U : 0U) | (i + 2 < n ? bytes[i + 2] : 0U);
    for (unsigned int j = 0; j < 4 && i + j <= n; ++j)
      next[j] = digits[group >> (18 - 6 * j) & 63U];
  }
  return text;
}

std::vector<unsigned char> compress_bytes(const unsigned char *bytes, const std::size_t n_bytes)
{
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS, 8, Z_RLE) != Z_OK)
    throw std::bad_alloc();
  std::vector<unsigned char> result(deflateBound(&stream, n_bytes));
  stream.next_in = const_cast<unsigned char *>(bytes); // zlib only reads them.
  stream.avail_in = n_bytes;
  stream.next_out = result.data();
  stream.avail_out = result.size();
  const int status = deflate(&stream, Z_FINISH);
  result.resize(stream.total_out);
  deflateEnd(&stream);
  if (status != Z_STREAM_END)
    throw std::bad_alloc();
  return result;
}
} // namespace dealieti::internal

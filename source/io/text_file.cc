#include "io/text_file.h"

#include <deal.IETI/base/exceptions.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace dealieti::internal
{
namespace
{
constexpr char32_t byte_order_mark = 0xFEFF;

template <typename Unit>
std::basic_string<Unit> code_units(const std::string_view bytes, const bool big_endian)
{
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < units.size(); ++i)
    for (std::size_t b = 0; b < sizeof(Unit); ++b)
      units[i] =
          units[i] << 8U | static_cast<unsigned char>(
                               bytes[i * sizeof(Unit) + (big_endian ? b : sizeof(Unit) - 1 - b)]);
  return units;
}

/// Text of this width and byte order starts with the mark, or else is mostly ASCII.
template <typename Unit>
bool convert_if_wide(std::string &bytes, const bool big_endian)
{
  const auto start = code_units<Unit>(std::string_view(bytes).substr(0, 4096), big_endian);
  const std::size_t n_ascii =
      std::count_if(start.begin(), start.end(), [](const Unit c) { return c > 0 && c < 0x80; });
  if (start.empty() || (start[0] != byte_order_mark && 2 * n_ascii <= start.size()))
    return false;
  bytes = boost::locale::conv::utf_to_utf<char>(code_units<Unit>(bytes, big_endian));
  return true;
}

/// Takes the next character as UTF-8, or else one byte as Windows' Latin-1.
char32_t take_character(const char *&position, const char *end)
{
  constexpr std::u32string_view from_0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  const char *next = position;
  const char32_t character = boost::locale::utf::utf_traits<char>::decode(next, end);
  if (boost::locale::utf::is_valid_codepoint(character)) {
    position = next;
    return character;
  }
  const auto byte = static_cast<unsigned char>(*position++);
  return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}
} // namespace

std::string decode_text(std::string bytes)
{
  for (const bool big_endian : {false, true})
    if (convert_if_wide<char32_t>(bytes, big_endian) ||
        convert_if_wide<char16_t>(bytes, big_endian))
      break;
  // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
  while (!bytes.empty() && (bytes.back() == '\x1A' || bytes.back() == '\0'))
    bytes.pop_back();

  std::string text;
  text.reserve(bytes.size());
  const char *const end = bytes.data() + bytes.size();
  for (const char *position = bytes.data(); position != end;) {
    const char32_t character = take_character(position, end);
    if (character == 0)
      refuse("line ", 1 + std::count(text.begin(), text.end(), '\n'),
             ": this is binary data; save the file as plain text (ASCII), not compressed");
    if (character == '\r') {
      if (position == end || *position != '\n')
        text += '\n';
    } else if (character == U'\u00A0' || character == U'\u202F')
      text += ' ';
    else if (character == U'\u2212')
      text += '-';
    else if (character != byte_order_mark && character != U'\u200B')
      boost::locale::utf::utf_traits<char>::encode(character, std::back_inserter(text));
  }
  return text;
}

std::string read_file_bytes(const std::filesystem::path &path, const std::size_t max_bytes)
{
  return in_context(path.string(), [&] {
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
      refuse("this is a directory; give the path of a file");
    std::ifstream file(path, std::ios::binary);
    if (!file)
      refuse("cannot open the file (", std::generic_category().message(errno), "); check the path");

    // A pipe has no size, so the limit is checked on the way.
    std::string bytes;
    std::string block(1U << 16U, '\0');
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    bool is_too_large = !error && size > max_bytes;
    while (!is_too_large && file) {
      file.read(block.data(), block.size());
      bytes.append(block, 0, file.gcount());
      is_too_large = bytes.size() > max_bytes;
    }
    if (is_too_large)
      refuse("the file is larger than the limit of ", max_bytes, " bytes; check the path");
    if (file.bad())
      refuse("cannot read the file (", std::generic_category().message(errno), ")");
    return bytes;
  });
}

std::string read_text_file(const std::filesystem::path &path, const std::size_t max_bytes)
{
  std::string bytes = read_file_bytes(path, max_bytes);
  return in_context(path.string(), [&] { return decode_text(std::move(bytes)); });
}
} // namespace dealieti::internal

#include "io/gmsh_input.h"

#include "io/text_file.h"

#include <algorithm>
#include <cstring>

namespace dealieti::internal
{
std::string GmshText::line(const char *what)
{
  lines.next(what);
  n_words = 0;
  return std::string(lines.line());
}

void GmshText::skip_to(const std::string &end)
{
  while (to_lower(line("the end of a section")) != end) {
  }
}

void GmshText::start(const bool is_marked_binary, std::size_t)
{
  if (is_marked_binary)
    refuse("the mesh is marked as binary, but was saved as text; write it from Gmsh again");
}

void GmshText::record(const char *what)
{
  n_words = lines.next(what);
  n_taken = 0;
}

void GmshText::record_or_rest(const char *what)
{
  if (n_taken >= n_words)
    record(what);
}

std::size_t GmshText::integer()
{
  const std::string_view word = lines.word(n_taken++);
  return to_count(word.substr(word[0] == '-' ? 1 : 0));
}

std::size_t GmshText::size()
{
  return lines.count(n_taken++);
}

double GmshText::real()
{
  return lines.number(n_taken++);
}

void GmshBytes::refuse_end() const
{
  refuse("the binary file ends before ", content,
         "; it is truncated, or a count in it is too large");
}

std::string GmshBytes::line(const char *what)
{
  content = what;
  while (position < bytes.size() && is_space(bytes[position]))
    ++position;
  if (position == bytes.size())
    refuse_end();
  const std::string_view text = bytes.substr(position, bytes.find('\n', position) - position);
  if (text.find('\0') != std::string_view::npos)
    refuse("expected ", what, ", but found binary data; check the counts");
  position = std::min(position + text.size() + 1, bytes.size());
  return std::string(trim(decode_text(std::string(text))));
}

void GmshBytes::skip_to(const std::string &end)
{
  content = "the end of a section";
  while (to_lower(std::string(bytes.substr(position, end.size()))) != end) {
    position = std::min(bytes.find('$', position + 1), bytes.size());
    if (position == bytes.size())
      refuse_end();
  }
  position += end.size();
}

void GmshBytes::start(bool, const std::size_t data_size)
{
  if (data_size != 4 && data_size != 8)
    refuse("the binary file has numbers of ", data_size, " bytes, but only 4 and 8 are read");
  size_width = data_size;
  content = "the mark of the byte order";
  is_big_endian = false;
  const std::uint64_t one = take(4);
  is_big_endian = one == 1U << 24U;
  if (one != 1 && !is_big_endian)
    refuse("the mesh is marked as binary, but lacks the mark of its byte order; write it from Gmsh "
           "again, and do not save it with a text editor");
}

std::uint64_t GmshBytes::take(const std::size_t n_bytes)
{
  if (bytes.size() - position < n_bytes)
    refuse_end();
  std::uint64_t bits = 0;
  for (std::size_t b = 0; b < n_bytes; ++b)
    bits = bits << 8U |
           static_cast<unsigned char>(bytes[position + (is_big_endian ? b : n_bytes - 1 - b)]);
  position += n_bytes;
  return bits;
}

std::size_t GmshBytes::integer()
{
  const std::uint64_t bits = take(4);
  return std::min(bits, (std::uint64_t{1} << 32U) - bits);
}

std::size_t GmshBytes::size()
{
  return take(size_width);
}

double GmshBytes::real()
{
  const std::uint64_t bits = take(sizeof(double));
  double number = 0;
  std::memcpy(&number, &bits, sizeof(double));
  return number;
}
} // namespace dealieti::internal

#include "io/dxf_records.h"

#include "io/line_reader.h"
#include "io/text_file.h"

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace dealieti::internal
{
namespace
{
constexpr std::string_view binary_dxf_start("AutoCAD Binary DXF\r\n\x1a\0", 22);

bool is_binary_dxf(const std::string &bytes)
{
  return bytes.compare(0, binary_dxf_start.size(), binary_dxf_start) == 0;
}

enum class DxfValue
{
  text,
  chunk,
  real,
  int8,
  int16,
  int32,
  int64
};

DxfValue value_of_code(const int code)
{
  using V = DxfValue;
  // The kind of value up to each code.
  static constexpr std::pair<int, V> kinds[] = {
      {9, V::text},    {59, V::real},   {79, V::int16},   {89, V::text},   {99, V::int32},
      {109, V::text},  {149, V::real},  {169, V::int64},  {179, V::int16}, {239, V::real},
      {289, V::int16}, {299, V::int8},  {309, V::text},   {319, V::chunk}, {369, V::text},
      {389, V::int16}, {399, V::text},  {409, V::int16},  {419, V::text},  {429, V::int32},
      {439, V::text},  {459, V::int32}, {469, V::real},   {1003, V::text}, {1004, V::chunk},
      {1009, V::text}, {1059, V::real}, {1070, V::int16}, {1071, V::int32}};
  for (const auto &[last, kind] : kinds)
    if (code <= last)
      return kind;
  return V::text;
}

std::uint64_t little_endian(const std::string_view bytes)
{
  std::uint64_t bits = 0;
  for (std::size_t i = bytes.size(); i-- > 0;)
    bits = bits << 8U | static_cast<unsigned char>(bytes[i]);
  return bits;
}

std::string place_text(const DxfGroup &group)
{
  return concatenate(group.is_binary ? "byte " : "line ", group.place);
}

/// Older files write a character outside their code page as \U+00E4.
std::string without_escapes(std::string name)
{
  for (std::size_t at = 0; (at = name.find("\\U+", at)) != std::string::npos; ++at) {
    unsigned int code = 0;
    const char *digits = name.data() + at + 3;
    if (at + 7 <= name.size() && std::from_chars(digits, digits + 4, code, 16).ptr == digits + 4 &&
        code >= 0xA0)
      name.replace(at, 7, boost::locale::conv::utf_to_utf<char>(std::u32string(1, code)));
  }
  return name;
}
} // namespace

double DxfGroup::number() const
{
  if (!is_binary) {
    if (const std::optional<double> value = parse_number(text))
      return *value;
    return in_context(place_text(*this), [this] { return to_number(text); });
  }
  const std::uint64_t bits = little_endian(text);
  if (value_of_code(code) != DxfValue::real)
    return text.size() == 2 ? static_cast<std::int16_t>(bits) : static_cast<std::int32_t>(bits);
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  if (!std::isfinite(value))
    refuse(place_text(*this), ": this number is not finite");
  return value;
}

const DxfGroup *DxfRecord::find(const int code) const
{
  const auto group = std::find_if(groups.begin(), groups.end(),
                                  [code](const DxfGroup &one) { return one.code == code; });
  return group == groups.end() ? nullptr : &*group;
}

double DxfRecord::number(const int code, const double otherwise) const
{
  const DxfGroup *group = find(code);
  return group != nullptr ? group->number() : otherwise;
}

double DxfRecord::number(const int code) const
{
  if (find(code) == nullptr)
    refuse(place(), ": this ", quote(groups[0].text), " lacks the group code ", code,
           "; export the drawing again");
  return number(code, 0);
}

Point<2> DxfRecord::point(const int code) const
{
  return {number(code), number(code + 10)};
}

int DxfRecord::integer(const int code, const int otherwise) const
{
  const double value = number(code, otherwise);
  if (std::abs(value) > 1e9 || value != std::floor(value))
    refuse(place_text(*find(code)), ": ", value, " should be a small whole number");
  return static_cast<int>(value);
}

std::string DxfRecord::name(const int code, const std::string &otherwise) const
{
  const DxfGroup *group = find(code);
  if (group == nullptr || group->text.empty())
    return otherwise;
  if (group->text.size() > 1024)
    refuse(place_text(*group), ": this name has more than 1024 bytes");
  const std::string text(group->text);
  return without_escapes(group->is_binary ? decode_text(text) : text);
}

std::string DxfRecord::place() const
{
  return place_text(groups[0]);
}

DxfRecords::DxfRecords(const std::string &bytes) : is_binary(is_binary_dxf(bytes))
{
  if (bytes.size() > max_dxf_bytes)
    refuse("the file is larger than the limit of ", max_dxf_bytes,
           " bytes for DXF; export only the outlines");
  rest = content = is_binary ? bytes : decode_text(bytes);
  if (is_binary) {
    rest.remove_prefix(binary_dxf_start.size());
    has_short_codes = rest.size() > 1 && rest[1] != '\0';
  }
  do
    upcoming = next_group();
  while (upcoming && upcoming->code != 0);
}

std::string_view DxfRecords::take_line()
{
  const std::size_t length = std::min(rest.find('\n'), rest.size());
  const std::string_view text = rest.substr(0, length);
  rest.remove_prefix(std::min(length + 1, rest.size()));
  ++line;
  return trim(text);
}

std::string_view DxfRecords::take_bytes(const std::size_t n)
{
  if (n > rest.size())
    refuse("the file ends in the middle of a value; it is incomplete");
  const std::string_view bytes = rest.substr(0, n);
  rest.remove_prefix(n);
  return bytes;
}

std::optional<DxfGroup> DxfRecords::next_text_group()
{
  std::string_view word;
  while (word.empty() && !rest.empty())
    word = take_line();
  if (word.empty())
    return std::nullopt;
  int code = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), code);
  if (error != std::errc() || end != word.data() + word.size())
    refuse("line ", line, ": ", quote(word),
           " is no group code; a line before it may be missing or one too many");
  const std::string_view value = take_line();
  return DxfGroup{code, line, value, false};
}

std::optional<DxfGroup> DxfRecords::next_binary_group()
{
  if (rest.empty())
    return std::nullopt;
  auto code = static_cast<int>(little_endian(take_bytes(has_short_codes ? 1 : 2)));
  if (has_short_codes && code == 255)
    code = static_cast<int>(little_endian(take_bytes(2)));
  DxfGroup group{code, static_cast<unsigned int>(content.size() - rest.size()), {}, true};
  const DxfValue kind = value_of_code(code);
  if (kind == DxfValue::text) {
    group.text = trim(take_bytes(rest.find('\0')));
    take_bytes(1);
  } else if (kind == DxfValue::chunk)
    take_bytes(little_endian(take_bytes(1)));
  else
    group.text = take_bytes(kind == DxfValue::int8    ? 1
                            : kind == DxfValue::int16 ? 2
                            : kind == DxfValue::int32 ? 4
                                                      : 8);
  return group;
}

std::optional<DxfGroup> DxfRecords::next_group()
{
  return is_binary ? next_binary_group() : next_text_group();
}

std::optional<DxfRecord> DxfRecords::next()
{
  if (!upcoming)
    return std::nullopt;
  DxfRecord record{to_lower(std::string(upcoming->text.substr(0, 100))), {*upcoming}};
  if (record.type == "eof")
    return std::nullopt;
  // Data of applications, between braces or after the code 101, reuse the codes of the record.
  bool is_in_braces = false;
  bool is_embedded = false;
  while ((upcoming = next_group()) && upcoming->code != 0) {
    if (upcoming->code == 102)
      is_in_braces = upcoming->text.substr(0, 1) == "{";
    is_embedded = is_embedded || upcoming->code == 101;
    if (!is_in_braces && !is_embedded && upcoming->code <= 230)
      record.groups.push_back(*upcoming);
  }
  return record;
}

bool DxfRecords::starts_section() const
{
  return upcoming && to_lower(std::string(upcoming->text)) == "section";
}

bool is_dxf(const std::string &bytes)
{
  if (bytes.size() > 6 && bytes.compare(0, 4, "AC10") == 0 && bytes[6] == '\0')
    refuse("this is a DWG file; save the drawing as DXF");
  if (is_binary_dxf(bytes))
    return true;
  try {
    return DxfRecords(bytes.substr(0, 16384)).starts_section();
  } catch (const ExcInvalidInput &) {
    return false;
  }
}
} // namespace dealieti::internal

#include "io/xml_file.h"

#include "io/line_reader.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace dealieti::internal
{
namespace
{
bool is_text(const pugi::xml_node node)
{
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

/// Base64 of little-endian floating-point numbers. `Bits` is the integer type of their size.
template <typename Number, typename Bits>
std::vector<double> decode_base64(const pugi::xml_node element)
{
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<unsigned char> bytes;
  unsigned int pending = 0;
  unsigned int n_pending = 0;
  for (const pugi::xml_node part : element.children())
    for (const char c : std::string_view(is_text(part) ? part.value() : "")) {
      if (is_space(c) || c == '=')
        continue;
      const std::size_t digit = alphabet.find(c);
      if (digit == std::string_view::npos)
        refuse("<", element.name(), "> is marked as base64, but holds other characters");
      pending = (pending << 6U | digit) & 0xFFFFU;
      n_pending += 6;
      if (n_pending >= 8) {
        n_pending -= 8;
        bytes.push_back(pending >> n_pending & 0xFFU);
      }
    }
  if (bytes.size() % sizeof(Bits) != 0)
    refuse("the base64 data in <", element.name(), "> ends in the middle of a number");

  std::vector<double> numbers;
  for (std::size_t first = 0; first < bytes.size(); first += sizeof(Bits)) {
    Bits bits = 0;
    for (std::size_t b = 0; b < sizeof(Bits); ++b)
      bits |= Bits{bytes[first + b]} << 8 * b;
    Number number = 0;
    std::memcpy(&number, &bits, sizeof(Bits));
    if (!std::isfinite(number))
      refuse("<", element.name(), "> holds a number that is not finite");
    numbers.push_back(number);
  }
  return numbers;
}
} // namespace

XmlFile::XmlFile(const std::string &text) : text(text)
{
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result)
    refuse("line ", line_at(result.offset), ": malformed XML (", to_lower(result.description()),
           static_cast<std::size_t>(result.offset) + 2 >= text.size()
               ? "); the file may be truncated"
               : "); mend the tags there");
}

std::size_t XmlFile::line_at(const std::ptrdiff_t offset) const
{
  return 1 + std::count(text.begin(),
                        text.begin() + std::clamp<std::ptrdiff_t>(offset, 0, text.size()), '\n');
}

std::vector<XmlFile::Node> XmlFile::top_elements(const std::string &name) const
{
  std::vector<Node> found = children(document, name);
  for (const Node root : document.children())
    for (const Node element : children(root, name))
      found.push_back(element);
  return found;
}

std::vector<XmlFile::Node> XmlFile::children(const Node parent, const std::string &name)
{
  const std::string wanted = to_lower(name);
  std::vector<Node> found;
  for (const Node node : parent.children())
    if (to_lower(node.name()) == wanted)
      found.push_back(node);
  return found;
}

XmlFile::Node XmlFile::child(const Node parent, const std::string &name) const
{
  const std::vector<Node> found = children(parent, name);
  if (found.empty())
    refuse_at(parent, "<", parent.name(), "> needs a <", name, "> inside it");
  return found[0];
}

std::string XmlFile::attribute(const Node element, const std::string &name)
{
  for (const pugi::xml_attribute attribute : element.attributes())
    if (to_lower(attribute.name()) == to_lower(name))
      return std::string(trim(attribute.value()));
  return {};
}

std::size_t XmlFile::count_attribute(const Node element, const std::string &name) const
{
  const std::string value = attribute(element, name);
  if (value.empty())
    refuse_at(element, "<", element.name(), "> needs the attribute ", name);
  return at(element, [&] { return in_context(name, [&] { return to_count(value); }); });
}

template <typename Value>
std::vector<Value> XmlFile::convert_words(const Node element,
                                          Value (*convert)(std::string_view)) const
{
  // A comment cuts the text into parts.
  std::vector<Value> values;
  for (const Node part : element.children())
    for (const std::string_view word : split_words(is_text(part) ? part.value() : ""))
      try {
        values.push_back(convert(word));
      } catch (const ExcInvalidInput &error) {
        refuse("line ", line_at(part.offset_debug()) + std::count(part.value(), word.data(), '\n'),
               ": in <", element.name(), ">, ", error.what());
      }
  return values;
}

std::vector<double> XmlFile::numbers(const Node element) const
{
  const std::string format = to_lower(attribute(element, "format"));
  if (format == "b64float64")
    return at(element, [&] { return decode_base64<double, std::uint64_t>(element); });
  if (format == "b64float32")
    return at(element, [&] { return decode_base64<float, std::uint32_t>(element); });
  if (!format.empty() && format != "ascii")
    refuse_at(element, "unknown format ", quote(format), "; use ASCII, B64Float64 or B64Float32");
  return convert_words(element, to_number);
}

std::vector<std::size_t> XmlFile::counts(const Node element) const
{
  return convert_words(element, to_count);
}
} // namespace dealieti::internal

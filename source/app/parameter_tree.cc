#include "parameter_tree.h"

#include "base/text.h"

#include <deal.IETI/base/exceptions.h>

// Some versions of this header print a note about their own use of Boost.Bind otherwise.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>
#include <pugixml.hpp>

#include <algorithm>
#include <cctype>
#include <sstream>

namespace dealieti::internal
{
namespace
{
/// ParameterHandler writes a sign in a name as `_` and its hexadecimal code, as in `Knot_20spans`.
std::string unmangled(const std::string &name)
{
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i)
    if (name[i] == '_' && i + 2 < name.size() && name[i + 1] >= '2' && name[i + 1] <= '7' &&
        std::isxdigit(static_cast<unsigned char>(name[i + 2])) != 0) {
      plain += static_cast<char>(std::stoi(name.substr(i + 1, 2), nullptr, 16));
      i += 2;
    } else {
      plain += name[i];
    }
  return plain;
}

/// A JSON member or an XML element.
struct ParameterNode
{
  std::string name;
  std::string text;
  std::size_t line = 0;
  std::vector<ParameterNode> children;

  const ParameterNode *child(const std::string &wanted) const
  {
    const auto found = std::find_if(children.begin(), children.end(),
                                    [&](const ParameterNode &node) { return node.name == wanted; });
    return found == children.end() ? nullptr : &*found;
  }
};

/// The file, a section, an entry and its value make four levels. The limit protects the stack.
void check_nesting(const int depth)
{
  if (depth > 16)
    refuse("this is nested too deeply for a parameter file, which has sections with entries");
}

/// Boost's parser recurses, so the depth has to be known before it starts.
void check_json_nesting(const std::string &text)
{
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '"')
      in_string = !in_string;
    else if (in_string)
      i += text[i] == '\\' ? 1 : 0;
    else if (text[i] == '{' || text[i] == '[')
      check_nesting(++depth);
    else if (text[i] == '}' || text[i] == ']')
      --depth;
}

ParameterNode from_json(const std::string &name, const boost::property_tree::ptree &tree)
{
  ParameterNode node{name, tree.data(), 0, {}};
  for (const auto &[key, child] : tree)
    node.children.push_back(from_json(key, child));
  return node;
}

ParameterNode parse_json_parameters(const std::string &text)
{
  check_json_nesting(text);
  std::istringstream stream(text);
  boost::property_tree::ptree tree;
  try {
    boost::property_tree::read_json(stream, tree);
  } catch (const boost::property_tree::json_parser_error &error) {
    refuse("line ", error.line(), ": this is not valid JSON (", error.message(), ")");
  }
  return from_json("", tree);
}

class XmlParameters
{
public:
  explicit XmlParameters(const std::string &text) : text(text) {}

  ParameterNode parse()
  {
    pugi::xml_document document;
    const pugi::xml_parse_result result =
        document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
      refuse("line ", advance_to(result.offset), ": this is not valid XML (", result.description(),
             ")");
    const pugi::xml_node top = document.document_element();
    if (to_lower(top.name()) != "parameterhandler" || !top.next_sibling().empty())
      refuse("an XML parameter file is one element <ParameterHandler>; if this is a geometry, name "
             "it in Geometry/File of a parameter file");
    return convert(top, 1);
  }

private:
  /// The line of an offset that is not before the last one.
  std::size_t advance_to(const std::ptrdiff_t offset)
  {
    for (; position < std::min<std::ptrdiff_t>(offset, text.size()); ++position)
      line += text[position] == '\n' ? 1 : 0;
    return line;
  }

  ParameterNode convert(const pugi::xml_node element, const int depth)
  {
    check_nesting(depth);
    ParameterNode node{element.name(), "", advance_to(element.offset_debug()), {}};
    if (depth > 1 && !element.first_attribute().empty())
      refuse("line ", node.line, ": ", quote(node.name),
             " has attributes; write a value between the tags of its entry");
    for (const pugi::xml_node child : element.children())
      if (child.type() == pugi::node_element)
        node.children.push_back(convert(child, depth + 1));
      else
        node.text += child.value();
    return node;
  }

  const std::string &text;
  std::ptrdiff_t position = 0;
  std::size_t line = 1;
};

void collect_entries(const ParameterNode &parent, const std::string &section,
                     std::vector<TreeEntry> &entries)
{
  for (const ParameterNode &node : parent.children) {
    const std::string name = unmangled(node.name);
    // The full form has the value beside its default, pattern and documentation.
    const ParameterNode *const in_full = node.child("value");
    const ParameterNode &value = in_full != nullptr ? *in_full : node;
    const bool is_section = section.empty() && in_full == nullptr && trim(node.text).empty() &&
                            name.find('/') == std::string::npos;
    if (node.child("alias") != nullptr)
      continue;
    if (is_section && !name.empty())
      collect_entries(node, name, entries);
    else if (value.children.empty())
      entries.push_back({section, name, value.text, value.line});
    else
      refuse(node.line > 0 ? concatenate("line ", node.line, ": ") : "", quote(name),
             " has parts; give its value as one text, as in \"0, 1, 2\"");
  }
}
} // namespace

std::optional<std::vector<TreeEntry>> read_parameter_tree(const std::string &text)
{
  const std::string_view start = trim(text).substr(0, 1);
  if (start != "{" && start != "<")
    return {};
  std::vector<TreeEntry> entries;
  collect_entries(start == "{" ? parse_json_parameters(text) : XmlParameters(text).parse(), "",
                  entries);
  return entries;
}
} // namespace dealieti::internal

#pragma once

#include <deal.IETI/base/exceptions.h>

#include <pugixml.hpp>

#include <vector>

namespace dealieti::internal
{
/// An XML document whose refusals name the line. Names are compared in lower case.
class XmlFile
{
public:
  using Node = pugi::xml_node;

  /// Keeps a reference to the text. Refuses malformed XML.
  explicit XmlFile(const std::string &text);

  /// The outermost elements and their children, with the given name.
  std::vector<Node> top_elements(const std::string &name) const;

  /// The name of the outermost element, as it is written.
  std::string root_name() const { return document.document_element().name(); }

  static std::vector<Node> children(Node parent, const std::string &name);
  /// The first child of that name, or a refusal.
  Node child(Node parent, const std::string &name) const;

  /// The value of an attribute, trimmed. It is empty if there is none.
  static std::string attribute(Node element, const std::string &name);
  /// An attribute that must be a whole number.
  std::size_t count_attribute(Node element, const std::string &name) const;

  /// The numbers in an element, as text or in G+Smo's base64 formats.
  std::vector<double> numbers(Node element) const;
  /// The whole numbers in an element.
  std::vector<std::size_t> counts(Node element) const;

  /// Refuses with the line of `node` first.
  template <typename... Parts>
  [[noreturn]] void refuse_at(const Node node, const Parts &...parts) const
  {
    refuse("line ", line_at(node.offset_debug()), ": ", parts...);
  }

  /// Runs `work`, and puts the line of `node` before the text of a refusal.
  template <typename Work>
  auto at(const Node node, const Work &work) const
  {
    try {
      return work();
    } catch (const ExcInvalidInput &error) {
      refuse_at(node, error.what());
    }
  }

private:
  std::size_t line_at(std::ptrdiff_t offset) const;

  template <typename Value>
  std::vector<Value> convert_words(Node element, Value (*convert)(std::string_view)) const;

  const std::string &text;
  pugi::xml_document document;
};
} // namespace dealieti::internal

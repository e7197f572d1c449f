#pragma once

#include <deal.IETI/base/config.h>

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace dealieti::internal
{
/// Lists of numbers by name.
using Names = std::map<std::string, std::vector<unsigned int>>;

/// The trimmed, non-empty pieces between those of the `separators` that are outside parentheses.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// The parts with the separator between them.
std::string join(const std::vector<std::string> &parts, const std::string &separator);

/// The trimmed text without a pair of quotes around it.
std::string unquoted(const std::string &text);

/// In lower case, with one space for each run of white space, underscores and hyphens.
std::string plain_name(const std::string &text);

/// The end of a message about an unknown name: the nearest of the known ones, or some of them.
std::string advice(const std::string &name, const std::vector<std::string> &known);

/// Refuses what is not a finite number, and points out a decimal comma.
double read_number(const std::string &text);

/// The shortest text that reads back as the same number.
std::string number_text(double value);

/// Numbers with commas or white space between them.
std::vector<double> read_numbers(const std::string &text);

/// The things that a list can refer to: patches or boundary segments.
struct Selectable
{
  /// For messages: what a number stands for, or nothing if there are only names.
  std::string numbered_noun;
  /// For messages: what a name stands for.
  std::string named_noun;
  unsigned int count;
  const Names &names;
};

/// The rising numbers that a text such as `0, 2, 5-7, iron` stands for.
std::vector<unsigned int> select(const std::string &text, const Selectable &things);

/// One `label: value` of a list.
struct Item
{
  std::string label, value;
};

/// The items between semicolons. A value that stands alone has the label `default`.
std::vector<Item> read_items(const std::string &text);

/// A value with the things that it holds for.
struct Assignment : Item
{
  std::vector<unsigned int> numbers;
};

/// Reads `0, 2, 5-7: 1000; iron: 1/mu; default: 1`. Each thing is in one assignment at most: that
/// of the last item that names it, with a warning if there are several.
std::vector<Assignment> read_assignments(const std::string &text, const Selectable &things,
                                         std::vector<std::string> &warnings);
} // namespace dealieti::internal

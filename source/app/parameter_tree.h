#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// One value in a JSON or XML parameter file.
struct TreeEntry
{
  /// Empty for a value outside all sections.
  std::string section;
  std::string name;
  std::string value;
  /// 0 if it is not known.
  std::size_t line = 0;
};

/// The values in JSON or XML as ParameterHandler writes them, in full or short, or nothing if the
/// text starts as neither does. Throws ExcInvalidInput.
std::optional<std::vector<TreeEntry>> read_parameter_tree(const std::string &text);
} // namespace dealieti::internal

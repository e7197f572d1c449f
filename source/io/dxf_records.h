#pragma once

#include <deal.II/base/point.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dealieti::internal
{
constexpr std::size_t max_dxf_bytes = std::size_t{1} << 27U;

/// A group code and its value.
struct DxfGroup
{
  /// Refuses a value that is no finite number.
  double number() const;

  int code;
  /// The line, or in a binary file the byte.
  unsigned int place;
  /// In a binary file, the value's bytes.
  std::string_view text;
  bool is_binary;
};

/// The groups from one of code 0, which gives the type, to the next.
struct DxfRecord
{
  const DxfGroup *find(int code) const;
  double number(int code, double otherwise) const;
  /// Refuses a record that lacks it.
  double number(int code) const;
  /// From `code` and `code` + 10.
  dealii::Point<2> point(int code) const;
  /// Refuses a number that is not whole or beyond a billion.
  int integer(int code, int otherwise) const;
  /// A name as UTF-8.
  std::string name(int code, const std::string &otherwise = {}) const;
  /// Such as "line 12".
  std::string place() const;

  /// In lower case.
  std::string type;
  /// The first has the code 0.
  std::vector<DxfGroup> groups;
};

/// Goes through the records of a text or binary DXF file.
class DxfRecords
{
public:
  explicit DxfRecords(const std::string &bytes);
  DxfRecords(const DxfRecords &) = delete;
  DxfRecords &operator=(const DxfRecords &) = delete;

  /// Nothing at the end of the file. A record is valid for as long as this object.
  std::optional<DxfRecord> next();
  /// Whether the next record opens a section.
  bool starts_section() const;

private:
  std::optional<DxfGroup> next_group();
  std::optional<DxfGroup> next_text_group();
  std::optional<DxfGroup> next_binary_group();
  std::string_view take_line();
  std::string_view take_bytes(std::size_t n);

  bool is_binary;
  std::string content;
  std::string_view rest;
  unsigned int line = 0;
  /// Before release 13, a binary group code has one byte.
  bool has_short_codes = false;
  std::optional<DxfGroup> upcoming;
};

/// Whether a file starts as DXF does. Refuses a DWG file.
bool is_dxf(const std::string &bytes);
} // namespace dealieti::internal

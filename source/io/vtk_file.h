#pragma once

#include "io/deflate.h"

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

namespace dealieti::internal
{
/// The items of a `DataArray`, which are made a block at a time.
struct VtkItems
{
  /// The bytes of one item.
  unsigned int size;
  LikelyRepeats repeats;
  /// Writes the items from `begin` to `end` - 1. It is called from several threads at a time.
  std::function<void(std::size_t begin, std::size_t end, unsigned char *bytes)> fill;
};

/// Writes the text of a compressed `DataArray` in the format `binary`.
void write_vtk_array(std::ostream &out, const VtkItems &items, std::size_t n_items);

/// Writes a VTK XML file whose one element has the given type, attributes and body.
void write_vtk_file(const std::filesystem::path &path, const std::string &type,
                    const std::string &attributes, const std::function<void(std::ostream &)> &body);
} // namespace dealieti::internal

#pragma once

#include "io/deflate.h"

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <utility>
#include <vector>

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

/// The texts of compressed `DataArray`s in the format `binary`, for items and their numbers. They
/// are made together, since one array alone may not keep the threads busy.
std::vector<std::string>
encode_vtk_arrays(const std::vector<std::pair<const VtkItems *, std::size_t>> &arrays);

/// Writes a VTK XML file whose one element has the given type, attributes and body.
void write_vtk_file(const std::filesystem::path &path, const std::string &type,
                    const std::string &attributes, const std::function<void(std::ostream &)> &body);
} // namespace dealieti::internal

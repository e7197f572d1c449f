#pragma once

#include "report/png_image.h"

#include <deal.IETI/grid/geometry.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// Puts patches or boundary segments with the same label into one class, and gives it a colour.
class ColorKey
{
public:
  /// Colours repeat after so many classes.
  static constexpr unsigned int n_colors = 11;

  /// An item's label is the list of its names. `unnamed` labels the items that have none.
  ColorKey(unsigned int n_items, const Geometry<2>::Names &names, const std::string &unnamed);

  /// A strong colour for lines, or a light one for areas.
  static Color color(unsigned int color_number, bool light);

  /// Class 0 holds the items without a name.
  unsigned int class_of(const unsigned int item) const { return classes[item]; }

  const std::string &label_of(const unsigned int item) const { return labels[classes[item]]; }

  const std::string &label_of_class(const unsigned int number) const { return labels[number]; }

  unsigned int color_of(const unsigned int item) const { return color_of_class(classes[item]); }

  /// The colours with their labels, as HTML. Empty if nothing has a name.
  std::string legend(bool light) const;

private:
  static unsigned int color_of_class(const unsigned int number)
  {
    return number == 0 ? 0 : 1 + (number - 1) % (n_colors - 1);
  }

  std::vector<unsigned int> classes;
  std::vector<std::string> labels;
};
} // namespace dealieti::internal

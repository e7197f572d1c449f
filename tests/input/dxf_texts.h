#pragma once

#include <sstream>
#include <string>

/// A DXF file from group codes and values with spaces between them.
inline std::string dxf_text(const std::string &entities, const std::string &sections_before = "")
{
  std::istringstream words(sections_before + " 0 SECTION 2 ENTITIES " + entities +
                           " 0 ENDSEC 0 EOF");
  std::string text;
  for (std::string word; words >> word;)
    text += word + '\n';
  return text;
}

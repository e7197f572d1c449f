#pragma once

#include <deal.IETI/base/exceptions.h>

#include <string>
#include <vector>

/// The text with the first `from` replaced.
inline std::string with(std::string text, const std::string &from, const std::string &to)
{
  return text.replace(text.find(from), from.size(), to);
}

/// G+Smo XML for patches of degree 1, each given by its control points: 4 in the plane, or 8.
inline std::string gismo_text(const unsigned int dim, const std::vector<std::string> &corners,
                              const std::string &lists)
{
  using dealieti::internal::concatenate;
  std::string text = "<xml>\n";
  for (unsigned int k = 0; k < corners.size(); ++k) {
    text += concatenate("<Geometry type='TensorBSpline", dim, "' id='", k, "'><Basis>");
    for (unsigned int d = 0; d < dim; ++d)
      text += "<Basis><KnotVector degree='1'>0 0 1 1</KnotVector></Basis>";
    text += concatenate("</Basis><coefs geoDim='", dim, "'>", corners[k], "</coefs></Geometry>\n");
  }
  return concatenate(text, "<MultiPatch><patches type='id_range'>0 ", corners.size() - 1,
                     "</patches>", lists, "</MultiPatch>\n</xml>\n");
}

/// A GeoPDEs record for the unit square or cube that starts at x.
inline std::string geopdes_box(const unsigned int dim, const unsigned int x)
{
  const std::string ends = dealieti::internal::concatenate(x, ' ', x + 1, ' ', x, ' ', x + 1, ' ');
  return dim == 2 ? "1 1\n2 2\n0 0 1 1\n0 0 1 1\n" + ends + "\n0 0 1 1\n1 1 1 1\n"
                  : "1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n" + ends + ends +
                        "\n0 0 1 1 0 0 1 1\n0 0 0 0 1 1 1 1\n1 1 1 1 1 1 1 1\n";
}

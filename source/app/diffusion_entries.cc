#include "diffusion_entries.h"

namespace dealieti::internal
{
void declare_diffusion(EntryTable &table, Settings &settings)
{
  auto &values = settings.problem;
  table.add(
      values.tensor, "by patch, a symmetric tensor",
      {"Tensor", "", "",
       "K, and the identity where the list is silent. Give its diagonal `xx, yy`, or `xx, yy, "
       "xy`, or all entries row by row. A volume has `xx, yy, zz`, or these and `xy, yz, xz`."});
  table.add(values.reaction, "by patch, an expression that is not negative",
            {"Reaction", "0", "ν / length²", "r."});
  table.add(values.robin, "by boundary, an expression that is not negative",
            {"Robin coefficient", "", "ν / length",
             "α in ν ∂u/∂n = α (u_∞ - u), such as a heat transfer coefficient. A Neumann value on "
             "the same side adds to this flux."});
  table.add(values.ambient, "by boundary, an expression",
            {"Ambient value", "0", "u", "u_∞, and 0 where the list is silent."});
  table.add(
      values.symmetry, "planar|axisymmetric",
      {"Symmetry", "planar", "",
       "`axisymmetric` turns a planar domain about the y axis. Then x is the radius, the axis "
       "takes no condition, and results are for the whole body."});
  table.add(values.initial_guess, "an expression",
            {"Initial guess", "", "u",
             "Where the steps start if the coefficient depends on the solution. Without it they "
             "start from the mean of the boundary values."});
}

void refuse_diffusion_entries(const Settings &settings)
{
  for (const auto &[entry, remedy] : {std::pair("Tensor", "give permeabilities in x and y there"),
                                      {"Reaction", "remove this entry"},
                                      {"Robin coefficient", "use Magnetostatics/Mixed"},
                                      {"Ambient value", "use Magnetostatics/Mixed"},
                                      {"Symmetry", "use Magnetostatics/Symmetry"},
                                      {"Initial guess", "remove this entry"}}) {
    const auto found = settings.differs_from_default.find(std::string("Problem/") + entry);
    if (found != settings.differs_from_default.end() && found->second)
      refuse(settings.origins.at(found->first),
             ": this entry is for diffusion, but the run is one of the Magnetostatics section; ",
             remedy);
  }
}
} // namespace dealieti::internal

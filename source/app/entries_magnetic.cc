#include "entry_table.h"
#include "magnetic_entries.h"

namespace dealieti::internal
{
namespace
{
void declare_magnetic_materials(EntryTable &table, Settings &settings)
{
  auto &values = settings.magnetostatics;
  table.add(
      values.permeability_y, "by patch, a positive expression",
      {"Relative permeability y", "", "", "μ/μ₀ along y, where it differs from that along x."});
  table.add(values.curves, "by patch, pairs of B and H, or a file",
            {"B-H curves", "", "T, A/m",
             "Saturating materials, as in `iron: 0 0, 1 200, 1.5 1500, 2 50000`, or as a file with "
             "B and H on each line. A magnet's curve is moved right by its coercivity."});
  table.add(values.laminations, "by patch, a fill factor and perhaps x or y",
            {"Laminations", "", "",
             "Sheets in the plane, as in `core: 0.95`, or along an axis, as in `core: 0.95, x`."});
  table.add(values.coercivity, "by patch, a number",
            {"Coercivity", "", "A/m", "Of a permanent magnet, whose remanence is μ times this."});
  table.add(values.magnet_angle, "by patch, an expression",
            {"Magnet angle", "", "degrees",
             "The direction of a magnet, from x towards y. `atan2(y,x)*180/pi` is outwards."});
  table.add(values.conductivity, "by patch, a number",
            {"Conductivity", "", "S/m",
             "Decides how a circuit's current spreads in solid conductors, which are coils with "
             "one turn and no wire."});
  table.add(values.exterior, "by patch, three numbers",
            {"Exterior", "", "m",
             "A half disc that stands for the space around a body of revolution: z at its centre, "
             "its radius, and the radius of the half disc with which it is periodic."});
}

void declare_magnetic_sources(EntryTable &table, Settings &settings)
{
  auto &values = settings.magnetostatics;
  table.add(values.coils, "by patch, a circuit and its turns",
            {"Coils", "", "",
             "Each item is one cross-section of a winding, as in `go: A, 50; back: A, -50`."});
  table.add(values.wires, "by patch, a kind, a diameter and perhaps the strands",
            {"Wires", "", "m",
             "Adds the energy between the turns of a coil, as in `go, back: magnet, 1e-3`. The "
             "kinds are magnet, stranded, litz, square, clad 10 and clad 15."});
  table.add(values.currents, "by circuit, a number",
            {"Currents", "", "A",
             "As in `A: 10*cos(t*pi/180); B: -5`. Other circuits keep the current of the FEMM "
             "model, or have none."});
  table.add(values.parallel_circuits, "a list of circuits",
            {"Parallel circuits", "", "",
             "These share their current among their coils. The others are in series."});
  table.add(values.point_currents, "a list of points with numbers",
            {"Point currents", "", "A", "Thin wires at corners of patches, as in `0, 0.1: 5`."});
  table.add(values.point_values, "a list of points with numbers",
            {"Point values", "", "Wb/m", "A at corners of patches, as in `0, 0: 0`."});
}
} // namespace

const TextEntry *first_magnetic_entry(const Settings &settings)
{
  const auto &values = settings.magnetostatics;
  for (const TextEntry *entry :
       {&values.permeability, &values.ampere_turns, &values.current_density, &values.permeability_y,
        &values.curves, &values.laminations, &values.coercivity, &values.magnet_angle,
        &values.conductivity, &values.wires, &values.coils, &values.currents,
        &values.parallel_circuits, &values.point_currents, &values.point_values, &values.mixed,
        &values.exterior, &values.air_gaps, &values.forces_on})
    if (!entry->text.empty())
      return entry;
  return nullptr;
}

void declare_magnetic_devices(EntryTable &table, Settings &settings)
{
  auto &values = settings.magnetostatics;
  table.add(values.symmetry, "auto|planar|axisymmetric",
            {"Symmetry", "auto", "",
             "`axisymmetric` turns the geometry about the y axis, and u is then the flux 2π r A. "
             "`auto` is "
             "what a FEMM model says, and otherwise `planar`."});
  declare_magnetic_materials(table, settings);
  declare_magnetic_sources(table, settings);
  table.add(values.mixed, "by boundary, two numbers",
            {"Mixed", "", "1/H, A/m", "c0 and c1 in ν ∂A/∂n + c0 A + c1 = 0."});
  table.add(values.air_gaps, "a list of names with boundaries",
            {"Air gaps", "", "",
             "A ring of air without patches between two concentric circles, as in `gap: rotor, "
             "stator`. Add `, antiperiodic` if A changes its sign from one sector to the next."});
  table.add(values.rotor_angle, "an expression in the constants",
            {"Rotor angle", "0", "degrees",
             "Turns what lies inside every air gap anticlockwise, beyond the model's own angle."});
  table.add(values.forces_on, "a list of regions",
            {"Forces on", "", "",
             "Bodies to report force and torque for, as in `group 1; plunger`. `magnets + hub` is "
             "one body."});
}
} // namespace dealieti::internal

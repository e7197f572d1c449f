#pragma once

#include "job.h"

#include <deal.IETI/io/read_femm.h>

namespace dealieti::internal
{
class EntryTable;

/// What Settings holds of a FEMM model.
struct FemmSource : FemmModel
{
};

void declare_magnetic_devices(EntryTable &table, Settings &settings);

/// Whether Geometry/File names a FEMM model.
bool has_femm_model(const Settings &settings);

/// The first entry that describes a magnetic device and is not empty, or a null pointer.
const TextEntry *first_magnetic_entry(const Settings &settings);

/// The geometry of that model. The model stays in the settings, and its warnings join theirs.
Geometry<2> load_femm_model(Settings &settings);

/// The model's problem if there is one, with the entries laid over it. The job's boundary values
/// must be there already.
MagnetostaticProblem read_magnetic_problem(Job<2> &job);

/// The part of that which concerns materials.
void read_magnetic_materials(Job<2> &job, MagnetostaticProblem &problem);

/// From `least` to `most` formulas in the constants, with commas between them.
std::vector<double> read_magnetic_numbers(const Job<2> &job, const TextEntry &entry,
                                          const std::string &text, std::size_t least,
                                          std::size_t most);
} // namespace dealieti::internal

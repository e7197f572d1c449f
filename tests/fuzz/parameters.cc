#include "base/text.h"
#include "io/text_file.h"

#include <deal.IETI/base/exceptions.h>

#include <app/formulas.h>
#include <app/lists.h>
#include <app/parameter_file.h>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
try {
  using namespace dealieti::internal;
  const std::string text = decode_text({data, size});
  // A fuzzer must not open the files that it happens to name.
  if (to_lower(text).find("inc") != std::string::npos)
    return 0;
  const Settings settings = parse_parameters(text, "a.prm");
  const Constants constants = read_constants(settings.problem.constants.text);
  read_numbers(settings.geometry.x.text);
  Names names;
  for (const Item &item : read_items(settings.geometry.regions.text))
    names[item.label] = select(item.value, {"patch", "region", 42, names});
  std::vector<std::string> warnings;
  for (const TextEntry &entry : {settings.problem.dirichlet, settings.magnetostatics.permeability})
    for (const Assignment &item :
         read_assignments(entry.text, {"patch", "region", 42, names}, warnings))
      make_function(item.value, constants, Values::positive, entry.origin)->value({0.3, 0.7});
  return 0;

} catch (const dealieti::ExcInvalidInput &) {
  return 0;
}

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/exceptions.h>

#include <new>

namespace dealieti::internal
{
std::string describe(const std::exception &error)
{
  if (dynamic_cast<const std::bad_alloc *>(&error) != nullptr)
    return "out of memory";
  const auto *deal_error = dynamic_cast<const ExceptionBase *>(&error);
  if (deal_error == nullptr)
    return error.what();

  std::stringstream info;
  deal_error->print_info(info);
  std::string text;
  for (std::string word; info >> word;)
    text += (text.empty() ? "" : " ") + word;
  return text;
}
} // namespace dealieti::internal

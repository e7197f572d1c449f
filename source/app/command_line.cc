#include "command_line.h"

#include "base/text.h"
#include "lists.h"
#include "parameter_file.h"

#include <boost/program_options.hpp>

#include <cmath>

namespace dealieti::internal
{
namespace
{
namespace options = boost::program_options;

constexpr const char *usage =
    R"(Solves -div(ν ∇u) = f on a multi-patch spline domain, adaptively, by IETI-DP.

Usage: ieti [--output DIR] [--set "Section/Entry=value"]... [--threads N] FILE.prm
       ieti [the same options] MODEL.fem
       ieti --check [--output DIR] FILE
       ieti --paper-table N [--rows R] [--degrees LIST]
It also runs under mpirun.

)";

options::options_description describe_options()
{
  const auto text = [](const char *name) {
    return options::value<std::string>()->value_name(name);
  };
  options::options_description description("Options", 100);
  auto add = description.add_options();
  add("output,o", text("DIR"), "where the results go; by default ./output");
  add("set", options::value<std::vector<std::string>>()->value_name("S/E=V"),
      "override an entry of the file; may be repeated");
  add("threads", text("N"), "threads for each rank; by default its share of the cores");
  add("check", "solve nothing: list the names, and draw the patches in DIR/check.html");
  add("print-parameters", "print a commented parameter file with the defaults");
  add("print-reference", "print the reference of the parameters, in Markdown");
  add("paper-table", text("N"), "rerun tables of the paper, such as 3 or 1-10, and compare");
  add("rows", text("R"), "only the first R rows of each table");
  add("degrees", text("LIST"), "only these degrees, such as 2,3 or 2-5");
  add("out-of-memory-cells", "run only the cells where the paper's authors ran out of memory");
  add("help,h", "print this text");
  add("version", "print the version");
  return description;
}

options::variables_map read_options(const std::vector<std::string> &arguments,
                                    const options::options_description &visible)
{
  options::options_description all;
  all.add(visible).add_options()("file", options::value<std::vector<std::string>>());
  options::variables_map values;
  try {
    store(options::command_line_parser(arguments)
              .options(all)
              .positional(options::positional_options_description().add("file", -1))
              .style(options::command_line_style::unix_style ^
                     options::command_line_style::allow_guessing)
              .run(),
          values);
  } catch (const options::unknown_option &error) {
    std::vector<std::string> known;
    for (const auto &option : visible.options())
      known.push_back("--" + option->long_name());
    const std::string name = error.get_option_name();
    refuse("there is no option ", quote(name), advice(name.substr(0, name.find('=')), known));
  } catch (const options::error &error) {
    refuse(error.what(), "; see ieti --help");
  }
  return values;
}

unsigned int read_count(const options::variables_map &values, const std::string &name)
{
  constexpr unsigned int most = 4096;
  if (values.count(name) == 0)
    return 0;
  const auto &text = values[name].as<std::string>();
  const double count = parse_number(text).value_or(0);
  if (count < 1 || count > most || count != std::floor(count))
    refuse("--", name, ": ", quote(text), " is not allowed; give a whole number from 1 to ", most);
  return static_cast<unsigned int>(count);
}

std::vector<unsigned int> read_list(const options::variables_map &values, const std::string &name,
                                    const unsigned int least, const unsigned int most)
{
  const std::string all = concatenate(least, "-", most);
  const std::string text = values.count(name) != 0 ? values[name].as<std::string>() : all;
  try {
    std::vector<unsigned int> numbers = select(text, {"number", "number", most + 1, {}});
    if (!numbers.empty() && numbers.front() >= least)
      return numbers;
  } catch (const ExcInvalidInput &) {
    // The message below says more than one about lists in general.
  }
  refuse("--", name, ": ", quote(text), " is not allowed; give numbers or ranges within ", all);
}
} // namespace

CommandLine parse_command_line(const std::vector<std::string> &arguments)
{
  const options::options_description description = describe_options();
  const options::variables_map values = read_options(arguments, description);
  const auto has = [&values](const char *name) { return values.count(name) != 0; };
  const auto list = [&](const char *name) {
    return has(name) ? values[name].as<std::vector<std::string>>() : std::vector<std::string>();
  };

  CommandLine command;
  std::ostringstream text;
  if (has("help"))
    text << usage << description
         << "\nExit status: 0 solved, 1 failed or did not converge, 2 the input was refused.\n";
  else if (has("version"))
    text << "ieti (deal.IETI) " DEAL_IETI_VERSION_TEXT ", with deal.II " DEAL_II_PACKAGE_VERSION
            "\n";
  else if (has("print-parameters"))
    print_template(text);
  else if (has("print-reference"))
    print_reference(text);
  command.text = text.str();
  if (!command.text.empty()) {
    command.action = CommandLine::Action::print;
    return command;
  }

  command.overrides = list("set");
  command.threads = read_count(values, "threads");
  const std::vector<std::string> files = list("file");
  if (has("paper-table") || has("out-of-memory-cells")) {
    if (!files.empty() || has("check"))
      refuse("the paper's tables have their own parameter files; leave out the file and --check");
    command.action = CommandLine::Action::paper;
    command.paper = {read_list(values, "paper-table", 1, 10), read_list(values, "degrees", 2, 8),
                     read_count(values, "rows"), has("out-of-memory-cells")};
    return command;
  }
  if (has("rows") || has("degrees"))
    refuse("--rows and --degrees choose cells of the paper's tables; add --paper-table");
  if (files.empty())
    refuse("name a parameter file or a FEMM model; ieti --print-parameters writes one, and ieti "
           "--help says more");
  if (files.size() > 1)
    refuse("there are several files: ", quote(files[0]), " and ", quote(files[1]),
           "; name one, and put quotes around a --set that has spaces");
  command.file = files[0];
  if (has("output"))
    command.output = values["output"].as<std::string>();
  if (command.output.empty())
    refuse("--output needs the name of a directory");
  command.action = has("check") ? CommandLine::Action::check : CommandLine::Action::solve;
  return command;
}
} // namespace dealieti::internal

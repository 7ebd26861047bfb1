#include "servers/cli/command_line.hpp"

#include <csignal>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/cli/completion.hpp"
#include "servers/cli/manual_page.hpp"

namespace kelpie {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

template <class Value>
CLI::Option* AddOption(CLI::App& app, const std::string& name, Value& value,
                       const std::string& help) {
  CLI::Option* option = nullptr;
  if constexpr (std::is_same_v<Value, std::filesystem::path>) {
    // CLI11 would read a path as a stream, which ends at the first space.
    option = app.add_option_function<std::string>(
        name, [&value](const std::string& text) { value = text; }, help);
    option->default_str(value.string())->type_name("PATH");
  } else {
    option = app.add_option(name, value, help);
    if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
      option->capture_default_str();
    }
    if constexpr (std::is_unsigned_v<Value>) option->check(CLI::NonNegativeNumber.description(""));
  }
  // A repeated option takes one value each time, so that it cannot swallow a positional argument.
  if (name.starts_with("--")) option->allow_extra_args(false);
  return option;
}

ArgumentOutline OutlineOf(const std::string& name, const CLI::Option& option) {
  const std::string type = option.get_type_name();
  return {.name = name,
          .help = option.get_description(),
          .value_name = type == "TEXT" || type == "PATH" ? type : "NUMBER",
          .default_text = option.get_default_str(),
          .required = option.get_required()};
}

std::string ExampleFooter(const std::string& example) { return "Example:\n  " + example; }

// CLI11 would say only that a subcommand is required, even where one is misspelt.
std::string ExplainUsageError(const CLI::App* program, const CLI::Error& error) {
  const CLI::App* command = program;
  while (!command->get_subcommands().empty()) command = command->get_subcommands().back();
  if (command->get_require_subcommand_min() == 0 || error.get_name() != "RequiredError") {
    return CLI::FailureMessage::simple(program, error);
  }
  std::vector<std::string> names;
  for (const CLI::App* known : command->get_subcommands({})) names.push_back(known->get_name());
  const std::vector<std::string> unknown = program->remaining(/*recurse=*/true);
  return fmt::format("{}; those are {}\nRun with --help for more information.\n",
                     unknown.empty() ? "A command is needed" : "'" + unknown[0] + "' is no command",
                     fmt::join(names, ", "));
}

}  // namespace

Command Command::Subcommand(const std::string& name, const std::string& summary,
                            const std::string& example) {
  app_->require_subcommand(1);
  CLI::App* command = app_->add_subcommand(name, summary);
  command->require_subcommand(0, 1)->footer(ExampleFooter(example));
  // `send --connect X stop` and `send stop --connect X` both work.
  command->fallthrough(app_->get_parent() != nullptr);
  return {*command, outline_->commands.emplace_back(CommandOutline{name, summary, example})};
}

template <class Value>
void Command::Required(const std::string& name, Value& value, const std::string& help) {
  const CLI::Option* option = AddOption(*app_, name, value, help)->required()->default_str("");
  outline_->arguments.push_back(OutlineOf(name, *option));
}

template <class Value>
void Command::Optional(const std::string& name, Value& value, const std::string& help) {
  outline_->arguments.push_back(OutlineOf(name, *AddOption(*app_, name, value, help)));
}

void Command::Flag(const std::string& name, bool& value, const std::string& help) {
  app_->add_flag(name, value, help);
  outline_->arguments.push_back({name, help});
}

void Command::Suggest(Suggestions suggestions) {
  outline_->arguments.back().suggest = std::move(suggestions);
}

void Command::OnRun(std::function<void()> run) { app_->callback(std::move(run)); }

template void Command::Required(const std::string&, double&, const std::string&);
template void Command::Required(const std::string&, int&, const std::string&);
template void Command::Required(const std::string&, std::string&, const std::string&);
template void Command::Required(const std::string&, std::filesystem::path&, const std::string&);
template void Command::Required(const std::string&, std::vector<std::string>&, const std::string&);
template void Command::Optional(const std::string&, double&, const std::string&);
template void Command::Optional(const std::string&, int&, const std::string&);
template void Command::Optional(const std::string&, std::uint64_t&, const std::string&);
template void Command::Optional(const std::string&, std::string&, const std::string&);
template void Command::Optional(const std::string&, std::filesystem::path&, const std::string&);
template void Command::Optional(const std::string&, std::vector<std::string>&, const std::string&);

int RunCommandLine(int argc, const char* const* argv, CommandOutline program,
                   const std::function<void(Command)>& declare) {
  std::signal(SIGXFSZ, SIG_IGN);  // The write then fails, as on a full disk.
  CLI::App app(program.summary, program.name);
  app.footer(ExampleFooter(program.example));
  app.failure_message(ExplainUsageError);
  app.set_version_flag("--version", program.name + " " KELPIE_VERSION);
  const auto print_manual = [&] {
    fmt::print("{}", ManualPage(program, KELPIE_VERSION));
    throw CLI::Success();
  };
  app.add_flag_callback("--manual", print_manual, "Print the manual page, for `man -l -`");
  try {
    declare(Command(app, program));
    if (argc > 1 && std::string_view(argv[1]) == "--complete") {
      const std::vector<std::string> words(argv + 2, argv + argc);
      for (const std::string& word : Complete(program, words)) fmt::print("{}\n", word);
      return 0;
    }
    app.parse(argc, argv);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  } catch (const InputError& error) {
    LogError(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    LogError("out of memory");
    return kFailure;
  } catch (const std::exception& error) {
    LogError(error.what());
    return kFailure;
  }
}

}  // namespace kelpie

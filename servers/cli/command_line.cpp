#include "servers/cli/command_line.hpp"

#include <CLI/CLI.hpp>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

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

}  // namespace

void Command::Rename(const std::string& name, const std::string& summary) {
  app_->name(name)->description(summary);
}

Command Command::Subcommand(const std::string& name, const std::string& summary,
                            const std::string& example) {
  app_->require_subcommand(1);
  CLI::App* command = app_->add_subcommand(name, summary);
  command->require_subcommand(0, 1)->footer("Example:\n  " + example);
  // `send --connect X stop` and `send stop --connect X` both work.
  command->fallthrough(app_->get_parent() != nullptr);
  return Command(*command);
}

template <class Value>
void Command::Required(const std::string& name, Value& value, const std::string& help) {
  AddOption(*app_, name, value, help)->required()->default_str("");
}

template <class Value>
void Command::Optional(const std::string& name, Value& value, const std::string& help) {
  AddOption(*app_, name, value, help);
}

void Command::Flag(const std::string& name, bool& value, const std::string& help) {
  app_->add_flag(name, value, help);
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

int RunCommandLine(int argc, const char* const* argv, const std::function<void(Command)>& declare) {
  CLI::App app("Kelpie: the software of a search-and-rescue ground robot", "kelpie");
  app.set_version_flag("--version", "kelpie " KELPIE_VERSION);
  try {
    declare(Command(app));
    app.parse(argc, argv);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  } catch (const InputError& error) {
    LogError(error.what());
    return kBadInput;
  } catch (const std::exception& error) {
    LogError(error.what());
    return kFailure;
  }
}

}  // namespace kelpie

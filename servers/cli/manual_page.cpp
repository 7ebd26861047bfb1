#include "servers/cli/manual_page.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace kelpie {
namespace {

// Roff would turn these into typographers' marks, which a shell does not take.
std::string Roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? R"(\&)" : "";
  for (const char letter : text) {
    switch (letter) {
      case '\\':
        escaped += R"(\e)";
        break;
      case '-':
        escaped += R"(\-)";
        break;
      case '\'':
        escaped += R"(\(aq)";
        break;
      case '`':
        escaped += R"(\(ga)";
        break;
      default:
        escaped += letter;
    }
  }
  return escaped;
}

std::string Synopsis(const CommandOutline& command, const std::string& path) {
  std::string synopsis = path;
  if (!command.commands.empty()) synopsis += " COMMAND";
  for (const ArgumentOutline& argument : command.arguments) {
    if (!argument.IsOption()) {
      synopsis += argument.required ? " " + argument.name : " [" + argument.name + "]";
    } else if (argument.required) {
      synopsis += " " + argument.name + " " + argument.value_name;
    }
  }
  const bool has_choices = std::ranges::any_of(command.arguments, [](const auto& argument) {
    return argument.IsOption() && !argument.required;
  });
  return has_choices ? synopsis + " [OPTION...]" : synopsis;
}

std::string ArgumentEntry(const ArgumentOutline& argument) {
  const bool takes_value = argument.IsOption() && !argument.value_name.empty();
  return fmt::format(
      ".TP\n\\fB{}\\fR{}\n{}.{}\n", Roff(argument.name),
      takes_value ? R"( \fI)" + argument.value_name + R"(\fR)" : "", Roff(argument.help),
      argument.default_text.empty() ? "" : " Default: " + Roff(argument.default_text));
}

std::string CommandEntries(const CommandOutline& parent, const std::string& parent_path) {
  std::string text;
  for (const CommandOutline& command : parent.commands) {
    const std::string path = parent_path + " " + command.name;
    text += fmt::format(".SS {}\n{}.\n", Roff(Synopsis(command, path)), Roff(command.summary));
    for (const ArgumentOutline& argument : command.arguments) text += ArgumentEntry(argument);
    text += command.commands.empty()
                ? fmt::format(".PP\n.EX\nExample:\n  {}\n.EE\n", Roff(command.example))
                : CommandEntries(command, path);
  }
  return text;
}

}  // namespace

std::string ManualPage(const CommandOutline& program, std::string_view version) {
  std::string title = program.name;
  for (char& letter : title) letter = static_cast<char>(std::toupper(letter));
  return fmt::format(R"(.\" -*- coding: utf-8 -*-
.TH {title} 1 "" "Kelpie {version}"
.nh
.ad l
.SH NAME
{name} \- {summary}
.SH SYNOPSIS
\fB{name}\fR \fICOMMAND\fR [\fIARGUMENT\fR...]
.br
\fB{name}\fR [\fICOMMAND\fR] \fB\-\-help\fR
.br
\fB{name} \-\-version\fR
.SH DESCRIPTION
Results go to standard output, and progress to standard error.
Units are metres, radians, seconds and degrees Celsius, unless a name says otherwise.
To begin, try \fB{example}\fR.
.SH COMMANDS
{commands}.SH EXIT STATUS
0 is success, 2 is bad input or usage, and 1 is any other failure.
.SH SEE ALSO
\fBkelpie config\fR prints every option of a robot.
The full manual is in \fIshare/doc/kelpie\fR, below the prefix where Kelpie is installed.
)",
                     fmt::arg("title", Roff(title)), fmt::arg("version", version),
                     fmt::arg("name", Roff(program.name)),
                     fmt::arg("summary", Roff(program.summary)),
                     fmt::arg("example", Roff(program.example)),
                     fmt::arg("commands", CommandEntries(program, program.name)));
}

}  // namespace kelpie

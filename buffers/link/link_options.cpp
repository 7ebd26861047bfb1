#include "buffers/link/link_options.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace kelpie {
namespace {

std::vector<Key> DeclareKeys(Options options, std::string_view name, std::string_view meaning) {
  std::vector<std::string> texts;
  options.Texts(name, texts, meaning);
  std::vector<Key> keys;
  for (const std::string& text : texts) {
    const std::optional<Key> key = KeyFromText(text);
    if (!key) {
      options.Fail(name, fmt::format("holds '{}', but a public key is the 64 hexadecimal digits "
                                     "that `kelpie keygen` prints",
                                     text));
    }
    keys.push_back(*key);
  }
  return keys;
}

}  // namespace

void LinkOptions::Declare(Options options) {
  options.Text("key_file", key_file, "The robot's own key, from `kelpie keygen`");
  operators = DeclareKeys(options, "operators", "Public keys that may command the robot");
  watchers = DeclareKeys(options, "watchers", "Public keys that may only watch, and stop it");
  if (std::ranges::find_first_of(watchers, operators) != watchers.end()) {
    options.Fail("watchers", "holds a key that is an operator's too");
  }
  if (key_file.empty() && !(operators.empty() && watchers.empty())) {
    options.Fail(operators.empty() ? "watchers" : "operators", "needs a key_file beside it");
  }
  options.Texts("writable", writable, "Buffers that operators' programs may write");
  options.Number("joystick_expiry_s", joystick_expiry_s, {0.1, 2},
                 "A joystick value is dropped when the robot's stamp that it echoes is older");
  options.Number("command_expiry_s", command_expiry_s, {0.1, 10},
                 "The same for every other command, except stop");
}

}  // namespace kelpie

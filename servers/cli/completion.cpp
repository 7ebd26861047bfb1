#include "servers/cli/completion.hpp"

#include <algorithm>

namespace kelpie {
namespace {

// How far the words typed so far have led into the program.
class Typing {
 public:
  explicit Typing(const CommandOutline& program) { Enter(program); }

  void Read(const std::string& word) {
    const auto option = std::ranges::find(options_, word, &ArgumentOutline::name);
    const auto command = std::ranges::find(command_->commands, word, &CommandOutline::name);
    if (awaiting_value_ != nullptr) {
      awaiting_value_ = nullptr;
    } else if (option != options_.end()) {
      if (!(*option)->value_name.empty()) awaiting_value_ = *option;
    } else if (command != command_->commands.end()) {
      Enter(*command);
    } else if (!word.starts_with("--") && !positionals_.empty()) {
      positionals_.erase(positionals_.begin());
    }
  }

  std::vector<std::string> Candidates(const std::string& begun) const {
    if (awaiting_value_ != nullptr) return ValuesOf(*awaiting_value_);
    std::vector<std::string> names;
    if (begun.starts_with('-')) {
      names.emplace_back("--help");
      for (const ArgumentOutline* option : options_) names.push_back(option->name);
    } else if (!positionals_.empty()) {
      names = ValuesOf(*positionals_.front());
    } else {
      for (const CommandOutline& command : command_->commands) names.push_back(command.name);
    }
    return names;
  }

 private:
  static std::vector<std::string> ValuesOf(const ArgumentOutline& argument) {
    return argument.suggest ? argument.suggest() : std::vector<std::string>();
  }

  // The options of the commands above it still apply.
  void Enter(const CommandOutline& command) {
    command_ = &command;
    for (const ArgumentOutline& argument : command.arguments) {
      (argument.IsOption() ? options_ : positionals_).push_back(&argument);
    }
  }

  const CommandOutline* command_ = nullptr;
  std::vector<const ArgumentOutline*> options_;
  std::vector<const ArgumentOutline*> positionals_;  // Those not yet given.
  const ArgumentOutline* awaiting_value_ = nullptr;
};

}  // namespace

std::vector<std::string> Complete(const CommandOutline& program,
                                  std::span<const std::string> words) {
  if (words.empty()) return {};
  Typing typing(program);
  for (const std::string& word : words.first(words.size() - 1)) typing.Read(word);
  std::vector<std::string> candidates = typing.Candidates(words.back());
  std::erase_if(candidates,
                [&](const std::string& word) { return !word.starts_with(words.back()); });
  return candidates;
}

}  // namespace kelpie

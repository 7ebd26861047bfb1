#include "schemas/messages/command.hpp"

#include <algorithm>

namespace kelpie {

const Answer* FindAnswer(const Answers& answers, std::uint64_t serial) {
  const auto answer = std::ranges::find(answers.recent, serial, &Answer::serial);
  return answer == answers.recent.end() ? nullptr : &*answer;
}

void AddAnswer(Answers& answers, Answer answer) {
  constexpr std::size_t kKept = 32;
  if (answers.recent.size() >= kKept) answers.recent.erase(answers.recent.begin());
  answers.recent.push_back(std::move(answer));
}

}  // namespace kelpie

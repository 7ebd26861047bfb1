#include "servers/replay/player.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "schemas/messages/hierarchy.hpp"
#include "schemas/support/log.hpp"
#include "servers/replay/restore.hpp"

namespace kelpie {
namespace {

constexpr double kMomentS = 1e-6;  // How finely a dump tells times apart.

}  // namespace

Player::Player(Dump& dump) : dump_(dump) {
  for (const RecordedBuffer* buffer : dump.Buffers()) {
    if (buffer->type == nullptr) {
      LogWarning(fmt::format("'{}' is left out: this program does not know its type, {}",
                             buffer->name, buffer->type_name));
    } else if (store_.Find(buffer->name) == nullptr) {
      store_.Declare(buffer->name, *buffer->type).Claim("replay");
      names_.emplace_back(buffer->name);
    }
  }
  Seek(dump.start_s());
}

void Player::SetPosition(double time_s) {
  position_s_ = std::clamp(time_s, dump_.start_s(), dump_.end_s());
  clock_.SetNs(Clock::ToNanoseconds(position_s_ + kMomentS));  // No stamp may lie ahead of it.
}

void Player::PlayTo(double time_s) {
  if (time_s < position_s_) return Seek(time_s);
  if (!writes_) next_ = writes_.emplace(dump_.Read(names_, position_s_)).Next();
  SetPosition(time_s);
  for (; next_ && next_->time_s <= position_s_; next_ = writes_->Next()) Restore(*next_, store_);
}

void Player::Seek(double time_s) {
  SetPosition(time_s);
  writes_.reset();
  next_.reset();
  Dump::Names unwritten = names_;
  for (const RecordedWrite& write : dump_.StateAt(names_, position_s_)) {
    std::erase(unwritten, write.buffer->name);
    const AnySample held = store_.Find(write.buffer->name)->Latest();
    if (!held || held.sequence != write.message.sequence) Restore(write, store_);
  }
  for (const std::string_view name : unwritten) {
    if (Buffer* buffer = store_.Find(name); buffer->Latest()) buffer->Restore({});
  }
}

void Player::StepForward() {
  const std::optional<RecordedWrite> next =
      dump_.Read({topics::kDecision.name}, position_s_).Next();
  PlayTo(next ? next->time_s : dump_.end_s());
}

void Player::StepBack() {
  const std::vector<RecordedWrite> last =
      dump_.StateAt({topics::kDecision.name}, position_s_ - kMomentS);
  Seek(last.empty() ? dump_.start_s() : last.back().time_s);
}

}  // namespace kelpie

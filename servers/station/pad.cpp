#include "servers/station/pad.hpp"

#include <utility>

#include <SDL2/SDL.h>
#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {

static_assert(kPadAxes == SDL_CONTROLLER_AXIS_MAX && kPadButtons <= SDL_CONTROLLER_BUTTON_MAX);

Pad::Pad(PadMapping mapping) : mapping_(std::move(mapping)) {
  SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
  SDL_SetHint(SDL_HINT_JOYSTICK_ALLOW_BACKGROUND_EVENTS, "1");
  if (SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER) != 0) {
    LogWarning(fmt::format("no game pad can be used: {}", SDL_GetError()));
    return;
  }
  for (const std::string& line : mapping_.sdl_mappings) {
    if (SDL_GameControllerAddMapping(line.c_str()) < 0) {
      throw InputError("joystick.sdl_mappings", SDL_GetError());
    }
  }
}

Pad::~Pad() {
  if (instance_ >= 0) SDL_GameControllerClose(SDL_GameControllerFromInstanceID(instance_));
  SDL_QuitSubSystem(SDL_INIT_GAMECONTROLLER);
}

void Pad::OpenFirst() {
  for (int index = 0; index < SDL_NumJoysticks() && instance_ < 0; ++index) {
    if (SDL_GameController* pad = SDL_GameControllerOpen(index)) {
      instance_ = SDL_JoystickGetDeviceInstanceID(index);
      const char* name = SDL_GameControllerName(pad);
      name_ = name != nullptr ? name : "game pad";
    } else if (!std::exchange(has_warned_, true)) {
      LogWarning(
          fmt::format("a joystick cannot be used; see joystick.sdl_mappings: {}", SDL_GetError()));
    }
  }
}

std::optional<PadCommands> Pad::Read() {
  SDL_GameControllerUpdate();
  SDL_FlushEvents(SDL_FIRSTEVENT, SDL_LASTEVENT);
  if (instance_ < 0) {
    OpenFirst();
    return std::nullopt;  // Its axes read zero until the next update.
  }
  SDL_GameController* pad = SDL_GameControllerFromInstanceID(instance_);
  if (SDL_GameControllerGetAttached(pad) == SDL_FALSE) {
    SDL_GameControllerClose(pad);
    instance_ = -1;
    name_.clear();
    return std::nullopt;
  }
  PadReading reading{};
  for (int axis = 0; axis < kPadAxes; ++axis) {
    reading[axis] = SDL_GameControllerGetAxis(pad, static_cast<SDL_GameControllerAxis>(axis)) /
                    double{SDL_JOYSTICK_AXIS_MAX};
  }
  for (int button = 0; button < kPadButtons; ++button) {
    reading[kPadAxes + button] =
        SDL_GameControllerGetButton(pad, static_cast<SDL_GameControllerButton>(button));
  }
  return mapping_.Apply(reading);
}

}  // namespace kelpie

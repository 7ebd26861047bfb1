#pragma once

#include <SDL2/SDL.h>

namespace kelpie::test {

// A game pad that SDL presents like a real one, plugged in while this object lives. SDL must have
// been started, as a Station does.
class VirtualPad {
 public:
  VirtualPad()
      : joystick_(SDL_JoystickOpen(SDL_JoystickAttachVirtual(SDL_JOYSTICK_TYPE_GAMECONTROLLER,
                                                             SDL_CONTROLLER_AXIS_MAX,
                                                             SDL_CONTROLLER_BUTTON_MAX, 0))) {}

  ~VirtualPad() {
    const SDL_JoystickID instance = SDL_JoystickInstanceID(joystick_);
    SDL_JoystickClose(joystick_);
    for (int index = 0; index < SDL_NumJoysticks(); ++index) {
      if (SDL_JoystickGetDeviceInstanceID(index) == instance) SDL_JoystickDetachVirtual(index);
    }
  }

  VirtualPad(const VirtualPad&) = delete;
  VirtualPad& operator=(const VirtualPad&) = delete;

  void Tilt(SDL_GameControllerAxis axis, double share) {
    SDL_JoystickSetVirtualAxis(joystick_, axis, static_cast<Sint16>(share * SDL_JOYSTICK_AXIS_MAX));
  }
  void Press(SDL_GameControllerButton button) {
    SDL_JoystickSetVirtualButton(joystick_, button, 1);
  }
  void Release(SDL_GameControllerButton button) {
    SDL_JoystickSetVirtualButton(joystick_, button, 0);
  }

 private:
  SDL_Joystick* joystick_;
};

}  // namespace kelpie::test

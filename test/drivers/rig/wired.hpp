#pragma once

#include "sensors/drivers/line/line_device.hpp"
#include "test/drivers/rig/models.hpp"

namespace kelpie::test {

// A serial cable in memory.
struct Cable {
  enum class State { whole, unplugged, cut };  // A USB port vanishes; an RS-232 line falls silent.

  // Carries what `model` has to say. At another rate that is noise.
  void Carry(Model& model) {
    std::string sent = std::exchange(model.output, {});
    if (state != State::whole) return;
    if (!Agrees(spoken_baud)) sent.assign(sent.size() / 2, '\xE0');
    to_host += sent;
  }

  bool Agrees(int model_baud) const { return model_baud == 0 || model_baud == baud; }

  State state = State::whole;
  int baud = 0;
  int spoken_baud = 0;  // The model's, before a request changed it.
  bool dtr = true;
  std::string to_host;
};

class CablePort final : public Port {
 public:
  CablePort(Cable& cable, Model& model) : cable_(cable), model_(model) { Require(); }

  std::string Read() override {
    Require();
    return std::exchange(cable_.to_host, {});
  }
  void Write(std::string_view bytes) override {
    Require();
    if (cable_.state == Cable::State::whole && cable_.Agrees(model_.baud)) model_.input += bytes;
  }
  bool IsSerial() const override { return true; }
  void SetBaud(int baud) override {
    cable_.baud = baud;
    cable_.to_host.clear();
  }
  void SetDtr(bool raised) override { cable_.dtr = raised; }

 private:
  void Require() const {
    if (cable_.state == Cable::State::unplugged) throw DeviceFault("the port has gone");
  }

  Cable& cable_;
  Model& model_;
};

// A driver and a model of its device, on a stepped clock.
template <class Device, class DeviceModel>
class Wired {
 public:
  static constexpr double kStepS = 0.01;

  // It may be changed until the first step.
  typename Device::Spec spec{.line = {.address = "/the/port"}};

  Device& device() {
    if (!driver) driver.emplace(spec, [this] { return std::make_unique<CablePort>(cable, model); });
    return *driver;
  }

  void TickModel() {
    now_s = kStepS * ++steps_;
    if constexpr (requires { model.dtr; }) model.dtr = cable.dtr;
    cable.spoken_baud = model.baud;
    model.Tick(now_s);
    cable.Carry(model);
  }

  void Poll() {
    try {
      while (auto reading = device().Poll(now_s)) readings.push_back(*reading);
      fault.clear();
    } catch (const DeviceFault& error) {
      fault = error.what();
    }
  }

  void RunFor(double duration_s) {
    for (const double end_s = now_s + duration_s; now_s < end_s - 1e-6;) {
      TickModel();
      Poll();
    }
  }

  bool DeliversWithin(double limit_s) {
    const std::size_t before = readings.size();
    for (const double end_s = now_s + limit_s; readings.size() == before && now_s < end_s;) {
      RunFor(kStepS);
    }
    return readings.size() > before;
  }

  DeviceModel model;
  Cable cable;
  std::optional<Device> driver;
  std::vector<typename Device::Reading> readings;
  std::string fault;
  double now_s = 0;

 private:
  int steps_ = 0;
};

}  // namespace kelpie::test

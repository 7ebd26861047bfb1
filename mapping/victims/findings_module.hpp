#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/pose/slip_gauge.hpp"
#include "mapping/victims/album.hpp"
#include "mapping/victims/breath_map.hpp"
#include "mapping/victims/code_map.hpp"
#include "mapping/victims/internal/camera_latency.hpp"
#include "mapping/victims/notebook.hpp"
#include "mapping/victims/victim_model.hpp"
#include "mapping/views/view_finder.hpp"
#include "schemas/messages/obstacles.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

// Keeps the victims with their pictures, the codes and the operator's marks. Where its buffers hold
// a value at its first cycle, as in a resumed mission, it carries on from them.
class FindingsModule : public Module {
 public:
  FindingsModule(Ports& ports, const VictimOptions& options);
  void Cycle(double now_s) override;
  void Finish(double now_s) override;

 private:
  // A buffer that this module writes, and reads only to resume.
  template <class Message>
  struct Finding {
    Finding(Ports& ports, Topic<Message> topic)
        : earlier(ports.Read(topic)), writer(ports.Write(topic)) {}

    Reader<Message> earlier;
    Writer<Message> writer;
  };

  void Resume();
  std::optional<View> ThermalViewOf(const HeatCues& cues) const;
  // Each returns whether there is news.
  bool TakeSigns();
  bool TakeCodes(bool autonomous);
  bool TakeCommands(double now_s);
  void TakePictures();
  void Restate(double now_s);

  template <class Picture>
  std::optional<View> ViewOf(const Picture& picture) const {
    return views_.At(picture.stamp_s, {picture.width, picture.height, picture.horizontal_fov_rad});
  }

  // Returns why not, where the command is refused.
  std::string Execute(const AnnotationCommand& command, double now_s);

  VictimModel model_;
  BreathMap breath_;
  CodeMap code_map_;
  Album album_;
  Notebook notebook_;
  SlipGauge slip_;
  Answers answers_;
  bool started_ = false;
  double restated_s_ = -INFINITY;

  ViewFinder views_;
  CameraLatency thermal_latency_;
  PosedQueue<HeatCues> heat_;
  PosedQueue<MotionCues> motion_;
  PosedQueue<Co2Cue> co2_;
  PosedQueue<CodeCues> code_cues_;
  PosedReader<ThermalImage> thermal_images_;
  PosedReader<ColorImage> color_images_;
  Reader<Status> status_;
  Reader<PoseFix> fixes_;
  Reader<Obstacles> obstacles_;
  Queue<AnnotationCommand> commands_;
  Reader<Corrections> corrections_;
  Finding<Victims> victims_;
  Finding<VictimPictures> pictures_;
  Finding<Co2Spots> co2_spots_;
  Finding<MappedCodes> codes_;
  Finding<Annotations> annotations_;
  Writer<Answers> annotation_answers_;
};

}  // namespace kelpie

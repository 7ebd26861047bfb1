#pragma once

#include "buffers/modules/module.hpp"
#include "mapping/victims/notebook.hpp"
#include "mapping/victims/victim_model.hpp"
#include "mapping/views/view_finder.hpp"

namespace kelpie {

// Keeps the victims and the operator's marks. Where `victims` and `annotations` hold a value at its
// first cycle, as in a resumed mission, it carries on from them.
class FindingsModule : public Module {
 public:
  FindingsModule(Ports& ports, const VictimOptions& options);
  void Cycle(double now_s) override;

 private:
  void Resume();

  // Returns why not, where the command is refused.
  std::string Execute(const AnnotationCommand& command, double now_s);

  VictimModel model_;
  Notebook notebook_;
  Answers answers_;
  bool started_ = false;
  double victims_written_s_ = 0;

  ViewFinder views_;
  Queue<HeatCues> heat_;
  Queue<AnnotationCommand> commands_;
  Reader<Corrections> corrections_;
  Reader<Victims> earlier_victims_;
  Reader<Annotations> earlier_annotations_;
  Writer<Victims> victims_;
  Writer<Annotations> annotations_;
  Writer<Answers> annotation_answers_;
};

}  // namespace kelpie

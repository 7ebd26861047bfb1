#pragma once

#include <map>

#include "mapping/views/view.hpp"
#include "schemas/messages/findings.hpp"

namespace kelpie {

// Keeps the best thermal and the best colour picture of each victim.
class Album {
 public:
  // Carries on from what an earlier run published.
  void Restore(const VictimPictures& pictures);

  // `in_sight` are the victims that the cues showed at about that time.
  void Offer(const View& view, const ThermalImage& image, const Victims& in_sight);
  void Offer(const View& view, const ColorImage& image, const Victims& in_sight);

  // Drops the pictures of all others. Returns whether anything has changed since the last call.
  bool Keep(const Victims& victims);

  VictimPictures Report() const;

 private:
  struct Page {
    VictimPicture picture;
    double thermal_merit = 0;
    double color_merit = 0;
  };

  template <class Encode>
  void Offer(const View& view, const Victims& in_sight, double Page::*merit,
             Bytes VictimPicture::*jpeg, Encode encode);

  std::map<std::uint32_t, Page> pages_;
  bool changed_ = false;
};

}  // namespace kelpie

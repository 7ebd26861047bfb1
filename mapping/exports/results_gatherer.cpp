#include "mapping/exports/results_gatherer.hpp"

namespace kelpie {
namespace {

template <class Message>
Message LatestOrEmpty(BufferStore& store, Topic<Message> topic) {
  const Sample<Message> sample = store.Latest(topic);
  return sample ? *sample : Message{};
}

}  // namespace

ResultsGatherer::ResultsGatherer(BufferStore& store) : store_(store) {
  const Buffer* fixes = &store.Declare(topics::kPoseFix);
  observation_ = store.Observe([this, fixes](const Buffer& buffer, const AnySample& sample) {
    if (&buffer != fixes || !sample) return;
    const Sample<PoseFix> fix = SampleCast<PoseFix>(sample);
    const std::scoped_lock lock(mutex_);
    local_poses_.push_back({fix->stamp_s, fix->local});
  });
}

MissionResults ResultsGatherer::Gather(std::string name) const {
  MissionResults results{.name = std::move(name),
                         .map = LatestOrEmpty(store_, topics::kMap),
                         .victims = LatestOrEmpty(store_, topics::kVictims),
                         .annotations = LatestOrEmpty(store_, topics::kAnnotations),
                         .status = LatestOrEmpty(store_, topics::kMissionStatus),
                         .coverage = LatestOrEmpty(store_, topics::kCoverage),
                         .pictures = LatestOrEmpty(store_, topics::kVictimPictures),
                         .codes = LatestOrEmpty(store_, topics::kCodes),
                         .co2_spots = LatestOrEmpty(store_, topics::kCo2Spots),
                         .heading = LatestOrEmpty(store_, topics::kMissionHeading),
                         .volume = LatestOrEmpty(store_, topics::kVolume),
                         .cloud = LatestOrEmpty(store_, topics::kCloud),
                         .terrain = LatestOrEmpty(store_, topics::kTerrain),
                         .health = LatestOrEmpty(store_, topics::kHealth)};
  if (const Sample<Pose> pose = store_.Latest(topics::kPose)) results.pose = *pose;
  {
    const std::scoped_lock lock(mutex_);
    results.trajectory = local_poses_;
  }
  const Corrections corrections = LatestOrEmpty(store_, topics::kCorrections);
  for (auto& [stamp_s, pose] : results.trajectory) pose = Corrected(corrections, stamp_s, pose);
  return results;
}

}  // namespace kelpie

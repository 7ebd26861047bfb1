#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <fmt/core.h>
#include <ros_types.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/ros2/dds/domain_config.hpp"

namespace kelpie::ros2 {
namespace {

constexpr std::string_view kTopicPrefix = "rt";

// Deleted with this object.
class Entity {
 public:
  Entity(dds_entity_t handle, std::string_view what) : handle_(handle) {
    if (handle < 0)
      throw DeviceFault(fmt::format("DDS cannot open {}: {}", what, dds_strretcode(handle)));
  }
  ~Entity() { dds_delete(handle_); }
  Entity(const Entity&) = delete;
  Entity& operator=(const Entity&) = delete;

  dds_entity_t get() const { return handle_; }

 private:
  dds_entity_t handle_;
};

// "nav_msgs::msg::dds_::Odometry_" becomes "nav_msgs/msg/Odometry".
std::string RosTypeName(std::string name) {
  constexpr std::string_view kMiddle = "::msg::dds_::";
  const std::size_t middle = name.find(kMiddle);
  if (middle == std::string::npos || !name.ends_with('_')) return name;
  name.pop_back();
  return name.replace(middle, kMiddle.size(), "/msg/");
}

dds_entity_t CreateTopic(dds_entity_t participant, const std::string& topic,
                         std::string_view type) {
  for (const dds_topic_descriptor_t* known :
       {&sensor_msgs_msg_dds__LaserScan__desc, &sensor_msgs_msg_dds__Imu__desc,
        &nav_msgs_msg_dds__Odometry__desc, &nav_msgs_msg_dds__OccupancyGrid__desc,
        &geometry_msgs_msg_dds__Twist__desc, &geometry_msgs_msg_dds__TwistStamped__desc,
        &tf2_msgs_msg_dds__TFMessage__desc}) {
    if (RosTypeName(known->m_typename) != type) continue;
    return dds_create_topic(participant, known, (std::string(kTopicPrefix) + topic).c_str(),
                            nullptr, nullptr);
  }
  return DDS_RETCODE_BAD_PARAMETER;
}

using Qos = std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)>;

Qos MakeQos(Keeping keeping, bool reliable, int depth) {
  Qos qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(qos.get(), reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       DDS_MSECS(10));
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, depth);
  if (keeping == Keeping::latched) dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
  const dds_data_representation_id_t plain_cdr = DDS_DATA_REPRESENTATION_XCDR1;
  dds_qset_data_representation(qos.get(), 1, &plain_cdr);
  return qos;
}

class DdsSubscriber final : public Subscriber {
 public:
  DdsSubscriber(dds_entity_t participant, const std::string& topic, std::string_view type,
                Keeping keeping)
      : topic_(CreateTopic(participant, topic, type), topic),
        reader_(
            dds_create_reader(participant, topic_.get(),
                              MakeQos(keeping, keeping == Keeping::latched, kDepth).get(), nullptr),
            topic) {}

  std::vector<Bytes> Take() override {
    std::array<ddsi_serdata*, kDepth> samples;
    std::array<dds_sample_info_t, kDepth> infos;
    const int count =
        dds_takecdr(reader_.get(), samples.data(), kDepth, infos.data(), DDS_ANY_STATE);
    std::vector<Bytes> messages;
    for (int i = 0; i < count; ++i) {
      if (infos[i].valid_data) {
        Bytes& bytes = messages.emplace_back(ddsi_serdata_size(samples[i]));
        ddsi_serdata_to_ser(samples[i], 0, bytes.size(), bytes.data());
      }
      ddsi_serdata_unref(samples[i]);
    }
    return messages;
  }

 private:
  static constexpr int kDepth = 64;

  Entity topic_;
  Entity reader_;
};

// The C types want pointers to what they may change, though a write only reads them.
char* Lend(const std::string& text) { return const_cast<char*>(text.c_str()); }

std_msgs_msg_dds__Header_ ToDds(const ros::Header& header) {
  const double seconds = std::floor(header.stamp_s);
  return {{static_cast<std::int32_t>(seconds),
           static_cast<std::uint32_t>((header.stamp_s - seconds) * 1e9)},
          Lend(header.frame)};
}

template <class Sequence, class Item>
Sequence SequenceOf(Item* items, std::size_t count) {
  return {static_cast<std::uint32_t>(count), static_cast<std::uint32_t>(count), items, false};
}

class DdsPublisher final : public Publisher {
 public:
  // A history of one: a command that the link has held up is replaced, never sent late.
  DdsPublisher(dds_entity_t participant, const std::string& topic, std::string_view type,
               Keeping keeping)
      : is_stamped_(type == kTwistStampedType),
        topic_(CreateTopic(participant, topic, type), topic),
        writer_(dds_create_writer(participant, topic_.get(),
                                  MakeQos(keeping, /*reliable=*/true, /*depth=*/1).get(), nullptr),
                topic) {}

  bool IsHeard() const override {
    return dds_get_matched_subscriptions(writer_.get(), nullptr, 0) > 0;
  }

  void Publish(const ros::Header& header, Twist twist) override {
    const geometry_msgs_msg_dds__TwistStamped_ message{
        ToDds(header), {.linear = {.x = twist.speed_mps}, .angular = {.z = twist.turn_radps}}};
    dds_write(writer_.get(), is_stamped_ ? static_cast<const void*>(&message) : &message.twist);
  }

  // As a signed byte, our 255 for unknown is ROS's -1.
  void Publish(const ros::Header& header, const Grid& map) override {
    const GridFrame& frame = map.frame;
    nav_msgs_msg_dds__OccupancyGrid_ message{
        .header = ToDds(header),
        .info = {.map_load_time = ToDds(header).stamp,
                 .resolution = static_cast<float>(frame.resolution_m),
                 .width = static_cast<std::uint32_t>(frame.width),
                 .height = static_cast<std::uint32_t>(frame.height),
                 .origin = {{frame.origin.x, frame.origin.y}, {.w = 1}}}};
    std::vector<std::int8_t> cells(map.cells.begin(), map.cells.end());
    message.data = SequenceOf<decltype(message.data)>(cells.data(), cells.size());
    dds_write(writer_.get(), &message);
  }

  void Publish(const ros::Transform& transform) override {
    const auto [x, y, z] = transform.translation;
    const ros::Quaternion& turn = transform.rotation;
    geometry_msgs_msg_dds__TransformStamped_ joint{ToDds(transform.header),
                                                   Lend(transform.child),
                                                   {{x, y, z}, {turn.x, turn.y, turn.z, turn.w}}};
    tf2_msgs_msg_dds__TFMessage_ message{};
    message.transforms = SequenceOf<decltype(message.transforms)>(&joint, 1);
    dds_write(writer_.get(), &message);
  }

 private:
  bool is_stamped_;
  Entity topic_;
  Entity writer_;
};

class DdsNode final : public Node {
 public:
  explicit DdsNode(const NetworkOptions& options)
      : domain_(dds_create_domain(options.domain, DomainConfig(options).c_str()), "the domain"),
        participant_(dds_create_participant(options.domain, nullptr, nullptr), "the domain"),
        publications_(WatchGraph(DDS_BUILTIN_TOPIC_DCPSPUBLICATION), "the graph"),
        subscriptions_(WatchGraph(DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION), "the graph") {
    dds_get_guid(participant_.get(), &own_guid_);
  }

  std::unique_ptr<Subscriber> Subscribe(const std::string& topic, std::string_view type,
                                        Keeping keeping) override {
    return std::make_unique<DdsSubscriber>(participant_.get(), topic, type, keeping);
  }

  std::unique_ptr<Publisher> Advertise(const std::string& topic, std::string_view type,
                                       Keeping keeping) override {
    return std::make_unique<DdsPublisher>(participant_.get(), topic, type, keeping);
  }

  std::vector<Endpoint> Endpoints() override {
    const std::scoped_lock lock(graph_mutex_);
    Update(publications_, /*publishes=*/true);
    Update(subscriptions_, /*publishes=*/false);
    std::vector<Endpoint> endpoints;
    endpoints.reserve(graph_.size());
    for (const auto& [handle, endpoint] : graph_) endpoints.push_back(endpoint);
    return endpoints;
  }

 private:
  dds_entity_t WatchGraph(dds_entity_t built_in_topic) const {
    return dds_create_reader(participant_.get(), built_in_topic, nullptr, nullptr);
  }

  void Update(const Entity& reader, bool publishes) {
    void* sample = nullptr;
    dds_sample_info_t info;
    while (dds_take(reader.get(), &sample, &info, 1, 1) == 1) {
      const auto& found = *static_cast<const dds_builtintopic_endpoint_t*>(sample);
      if (info.instance_state != DDS_IST_ALIVE) {
        graph_.erase(info.instance_handle);
      } else if (info.valid_data && std::string_view(found.topic_name).starts_with(kTopicPrefix) &&
                 !std::ranges::equal(found.participant_key.v, own_guid_.v)) {
        graph_[info.instance_handle] = {found.topic_name + kTopicPrefix.size(),
                                        RosTypeName(found.type_name), publishes};
      }
      dds_return_loan(reader.get(), &sample, 1);
      sample = nullptr;
    }
  }

  Entity domain_;
  Entity participant_;
  Entity publications_;
  Entity subscriptions_;
  dds_guid_t own_guid_{};
  std::mutex graph_mutex_;
  std::map<dds_instance_handle_t, Endpoint> graph_;
};

}  // namespace

std::unique_ptr<Node> OpenNode(const NetworkOptions& options) {
  return std::make_unique<DdsNode>(options);
}

}  // namespace kelpie::ros2

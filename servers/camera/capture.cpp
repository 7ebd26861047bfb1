#include "servers/camera/capture.hpp"

#include <filesystem>

#include <fmt/core.h>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>
#include <unistd.h>

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/line/device_file.hpp"

namespace kelpie {

struct Capture::Source {
  cv::Mat Retrieve(const CameraOptions& options) {
    cv::Mat picture = still.clone();
    if (video.isOpened()) video.retrieve(picture);
    if (picture.empty()) {
      throw DeviceFault(ShownAddress(options.address) + " gives pictures that cannot be decoded");
    }
    if (picture.cols > options.width) {
      const int height = std::max(1, picture.rows * options.width / picture.cols);
      cv::resize(picture, picture, {options.width, height}, 0, 0, cv::INTER_AREA);
    }
    if (options.upside_down) cv::flip(picture, picture, -1);
    return picture;
  }

  cv::VideoCapture video;
  cv::Mat still;  // Where the file is one picture.
};

Capture::Capture(const CameraOptions& options)
    : options_(options),
      is_live_(options.IsStream() || std::filesystem::is_character_file(options.address)),
      source_(std::make_unique<Source>()) {
  cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
  cv::setNumThreads(0);
  Open();
}

Capture::~Capture() = default;

void Capture::Open() {
  constexpr int kOpenMs = 5000;
  constexpr int kReadMs = 2000;
  const std::string& address = options_.address;
  const bool is_series = !options_.IsStream() && address.find('%') != std::string::npos;
  const bool is_thermal = options_.kind == CameraKind::thermal;
  if (!options_.IsStream() && !is_series && access(address.c_str(), is_live_ ? W_OK : R_OK) != 0) {
    throw DeviceFault(ExplainDeviceError(address, errno));
  }

  cv::VideoCapture& video = source_->video;
  if (options_.IsStream()) {
    video.open(address, cv::CAP_FFMPEG,
               {cv::CAP_PROP_OPEN_TIMEOUT_MSEC, kOpenMs, cv::CAP_PROP_READ_TIMEOUT_MSEC, kReadMs});
  } else if (!is_live_ && !is_series && cv::haveImageReader(address)) {
    source_->still = cv::imread(address, cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR);
    return;
  } else if (!is_live_) {
    video.open(address, is_series ? cv::CAP_IMAGES : cv::CAP_FFMPEG);
  } else if (video.open(address, cv::CAP_V4L2)) {
    if (is_thermal) {
      video.set(cv::CAP_PROP_FOURCC, cv::VideoWriter::fourcc('Y', '1', '6', ' '));
      video.set(cv::CAP_PROP_CONVERT_RGB, 0);
    }
    video.set(cv::CAP_PROP_FRAME_WIDTH, options_.width);
    video.set(cv::CAP_PROP_FRAME_HEIGHT, options_.height);
  }
  if (!video.isOpened()) {
    throw DeviceFault(fmt::format("{} gives no video: check the address{}", ShownAddress(address),
                                  is_live_ ? ", and that no other program has the camera" : ""));
  }
}

void Capture::Grab() {
  if (!source_->still.empty() || source_->video.grab()) return;
  if (!is_live_) Open();
  if (is_live_ || !source_->video.grab()) {
    throw DeviceFault(ShownAddress(options_.address) +
                      " has stopped: check the cable and the power");
  }
}

ColorImage Capture::Color() {
  constexpr int kQuality = 85;
  cv::Mat picture = source_->Retrieve(options_);
  if (picture.depth() == CV_16U) picture.convertTo(picture, CV_8U, 1.0 / 257);
  if (picture.channels() == 1) cv::cvtColor(picture, picture, cv::COLOR_GRAY2BGR);
  ColorImage image{.width = picture.cols,
                   .height = picture.rows,
                   .horizontal_fov_rad = Radians(options_.fov_deg)};
  cv::imencode(".jpg", picture, image.jpeg, {cv::IMWRITE_JPEG_QUALITY, kQuality});
  return image;
}

ThermalImage Capture::Thermal() {
  constexpr double kColdestSceneK = 200;
  constexpr double kHottestSceneK = 550;
  cv::Mat picture = source_->Retrieve(options_);
  if (picture.type() != CV_16UC1) {
    throw DeviceFault(
        ShownAddress(options_.address) +
        " gives no 16-bit grey pictures, and so no temperatures: switch the camera to "
        "its radiometric mode");
  }
  const double mean_k = options_.offset_k + options_.count_k * cv::mean(picture)[0];
  if (mean_k < kColdestSceneK || mean_k > kHottestSceneK) {
    throw DeviceFault(ShownAddress(options_.address) +
                      " gives impossible temperatures: correct `count_k` and `offset_k`");
  }
  picture.convertTo(picture, CV_16U, 100 * options_.count_k, 100 * options_.offset_k);
  return {.width = picture.cols,
          .height = picture.rows,
          .horizontal_fov_rad = Radians(options_.fov_deg),
          .centikelvin = {picture.begin<std::uint16_t>(), picture.end<std::uint16_t>()}};
}

std::string ShownAddress(const std::string& address) {
  const std::size_t scheme = address.find("://");
  if (scheme == std::string::npos) return address;
  const std::size_t at = address.rfind('@', address.find('/', scheme + 3));
  return at == std::string::npos ? address : address.substr(0, scheme + 3) + address.substr(at + 1);
}

}  // namespace kelpie

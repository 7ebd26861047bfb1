// NML's round trip over TCP, as LinuxCNC ships it: a remote client writes a buffer and reads the
// value back. link.sh builds it, and runs `serve FILE` and `measure FILE` with buffers.nml.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <memory>
#include <string_view>
#include <vector>

#include <cms.hh>
#include <nml.hh>
#include <nml_srv.hh>
#include <nmlmsg.hh>

namespace {

template <int kSize>
struct Blob : NMLmsg {
  Blob() : NMLmsg(kSize, sizeof(Blob)) {}

  std::array<char, kSize> bytes{};
};

// A message's type is its size.
int Format(NMLTYPE type, void* message, CMS* cms) {
  cms->update(static_cast<Blob<1>*>(message)->bytes.data(), type);
  return 1;
}

template <int kSize>
bool Measure(NML& buffer) {
  using std::chrono::steady_clock;
  const auto blob = std::make_unique<Blob<kSize>>();
  std::vector<double> trips_us;
  for (const auto end = steady_clock::now() + std::chrono::seconds(1); steady_clock::now() < end;) {
    const auto start = steady_clock::now();
    if (buffer.write(*blob) != 0 || buffer.read() != kSize) return false;
    trips_us.push_back(
        std::chrono::duration<double, std::micro>(steady_clock::now() - start).count());
  }
  std::sort(trips_us.begin(), trips_us.end());
  std::printf("  %6d B: NML %4.0f µs\n", kSize, trips_us[trips_us.size() / 2]);
  return true;
}

}  // namespace

int main(int count, char** words) {
  if (count != 3) return 2;
  const bool serves = std::string_view(words[1]) == "serve";
  NML buffer(Format, "blob", serves ? "server" : "client", words[2]);
  if (!buffer.valid()) return 1;
  if (serves) run_nml_servers();
  return serves || (Measure<64>(buffer) && Measure<3'000>(buffer) && Measure<640'000>(buffer)) ? 0
                                                                                               : 1;
}

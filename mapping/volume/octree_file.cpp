#include "mapping/volume/octree_file.hpp"

#include <sstream>

#include <fmt/core.h>
#include <octomap/OcTree.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

constexpr std::string_view kOctreeMagic = "# Octomap OcTree binary file";
constexpr int kOctreeDepth = 16;

// Takes one node and all below it off `data`, and returns whether they were whole. Each child has
// two bits, both set where it has children of its own.
// OctoMap itself reads past the end of a cut-off file, and recurses for ever on a damaged one.
bool SkipsNode(std::string_view& data, int depth) {
  if (data.size() < 2 || depth == kOctreeDepth) return false;
  unsigned children = static_cast<std::uint8_t>(data[0]) | static_cast<std::uint8_t>(data[1]) << 8;
  data.remove_prefix(2);
  for (; children != 0; children >>= 2) {
    if ((children & 3) == 3 && !SkipsNode(data, depth + 1)) return false;
  }
  return true;
}

// Leaves the stream at the first node, and returns the resolution.
double ReadOctreeHeader(std::istream& stream, const std::string& source) {
  std::string line;
  std::getline(stream, line);
  if (line.starts_with("# Octomap OcTree file")) {
    throw InputError(source, "is a full .ot file: turn it into a .bt with convert_octree");
  }
  if (!line.starts_with(kOctreeMagic)) throw InputError(source, "is no OctoMap .bt file");
  double resolution_m = 0;
  while (std::getline(stream, line) && !line.starts_with("data")) {
    if (line.starts_with("res ")) std::istringstream(line.substr(4)) >> resolution_m;
  }
  if (!stream) throw InputError(source, "is cut off in its header");
  if (!(resolution_m >= 1e-3 && resolution_m <= 10))
    throw InputError(source, "gives no usable resolution");
  return resolution_m;
}

}  // namespace

OccupiedSpace ReadOctree(std::span<const std::uint8_t> file, const std::string& source) {
  constexpr double kMostVoxels = 50e6;
  const std::string bytes(file.begin(), file.end());
  std::istringstream stream(bytes);
  OccupiedSpace space{.resolution_m = ReadOctreeHeader(stream, source)};
  if (stream.peek() == EOF) return space;
  std::string_view data = std::string_view(bytes).substr(stream.tellg());
  if (!SkipsNode(data, 0)) throw InputError(source, "is cut off or damaged");

  octomap::OcTree tree(space.resolution_m);
  tree.readBinaryData(stream);
  for (auto leaf = tree.begin_leafs(); leaf != tree.end_leafs(); ++leaf) {
    if (!tree.isNodeOccupied(*leaf)) continue;
    const int side = 1 << (kOctreeDepth - leaf.getDepth());
    if (static_cast<double>(space.voxels.size()) + std::pow(side, 3) > kMostVoxels) {
      throw InputError(source, "has more than 50 million occupied voxels");
    }
    const octomap::OcTreeKey key = leaf.getIndexKey();
    const Voxel corner = Voxel{key[0], key[1], key[2]} + Voxel{INT16_MIN, INT16_MIN, INT16_MIN};
    for (int i = 0; i < side * side * side; ++i) {
      space.voxels.push_back(corner + Voxel{i % side, i / side % side, i / (side * side)});
    }
  }
  return space;
}

// OctoMap's own header comes with chatter on standard error.
Bytes WriteOctree(const octomap::OcTree& tree) {
  std::ostringstream stream;
  stream << fmt::format("{}\nid OcTree\nsize {}\nres {}\ndata\n", kOctreeMagic, tree.size(),
                        tree.getResolution());
  if (tree.size() > 0) tree.writeBinaryNode(stream, tree.getRoot());
  const std::string bytes = stream.str();
  return {bytes.begin(), bytes.end()};
}

}  // namespace kelpie

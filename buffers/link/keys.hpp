#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace kelpie {

// A Curve25519 key. It is written as 64 hexadecimal digits, which need no quotes in a shell.
using Key = std::array<std::uint8_t, 32>;

std::string KeyToText(const Key& key);
std::optional<Key> KeyFromText(std::string_view text);

struct KeyPair {
  Key public_key{};
  Key secret_key{};

  static KeyPair Generate();

  // Throws InputError.
  static KeyPair Load(const std::filesystem::path& file);

  // The file is its owner's alone. Throws InputError where it exists or cannot be made.
  void Save(const std::filesystem::path& file) const;
};

// From the system's generator, so fit for secrets.
std::uint64_t UnguessableNumber();

}  // namespace kelpie

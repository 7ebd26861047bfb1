#include "buffers/link/keys.hpp"

#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <fmt/format.h>
#include <sodium.h>
#include <unistd.h>

#include "schemas/options/settings.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

void FillRandomly(void* bytes, std::size_t size) {
  if (sodium_init() < 0) throw std::runtime_error("the system gives no random numbers");
  randombytes_buf(bytes, size);
}

KeyPair PairOfSecret(const Key& secret) {
  KeyPair pair{.secret_key = secret};
  crypto_scalarmult_base(pair.public_key.data(), secret.data());
  return pair;
}

}  // namespace

std::string KeyToText(const Key& key) { return fmt::format("{:02x}", fmt::join(key, "")); }

std::optional<Key> KeyFromText(std::string_view text) {
  Key key{};
  if (text.size() != 2 * key.size() ||
      sodium_hex2bin(key.data(), key.size(), text.data(), text.size(), nullptr, nullptr, nullptr) !=
          0) {
    return std::nullopt;
  }
  return key;
}

KeyPair KeyPair::Generate() {
  Key secret{};
  FillRandomly(secret.data(), secret.size());
  return PairOfSecret(secret);
}

KeyPair KeyPair::Load(const std::filesystem::path& file) {
  Settings settings = Settings::Load(file);
  Options options = settings.root();
  options.Require({"public_key", "secret_key"});
  std::string public_text;
  std::string secret_text;
  options.Text("public_key", public_text, "");
  options.Text("secret_key", secret_text, "");
  settings.RejectUnknownKeys();

  const std::optional<Key> secret = KeyFromText(secret_text);
  if (!secret) options.Fail("secret_key", "must be 64 hexadecimal digits");
  const KeyPair pair = PairOfSecret(*secret);
  if (KeyFromText(public_text) != pair.public_key) {
    options.Fail("public_key", "does not belong to the secret key");
  }
  return pair;
}

void KeyPair::Save(const std::filesystem::path& file) const {
  const std::string text =
      fmt::format("# Hand out the public key only.\npublic_key: {}\nsecret_key: {}\n",
                  KeyToText(public_key), KeyToText(secret_key));
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor < 0) {
    throw InputError(file.string(), errno == EEXIST ? "exists already, and a key is never replaced"
                                                    : std::strerror(errno));
  }
  const bool whole = write(descriptor, text.data(), text.size()) == std::ssize(text);
  if (close(descriptor) != 0 || !whole) {
    std::filesystem::remove(file);
    throw std::runtime_error(fmt::format("{}: could not be written", file.string()));
  }
}

std::uint64_t UnguessableNumber() {
  std::uint64_t number = 0;
  FillRandomly(&number, sizeof number);
  return number;
}

}  // namespace kelpie

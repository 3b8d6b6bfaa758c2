#include "fuzz/promises.hpp"
#include "fuzz/targets.hpp"
#include "sync/sealed/unlock.hpp"

namespace fugue::test {
namespace {

void check_key_file(const SecretKey& key, const std::string& bytes) {
  const auto file = attempt([&] { return KeyFile(bytes); });
  if (!file) return;
  const Cost cost = file->cost();
  expect(cost.passes <= 8 && cost.kibibytes <= 1024 * 1024, "the cost is bounded");
  // What fugue would have written for these fields, so that only it can be right.
  if (cost.kibibytes > 64) return;
  const bool is_whole =
      *file == KeyFile(key, "fuzz", cost, bytes.substr(16, 16), file->generation());
  const bool opens = file->open("fuzz") == key;
  expect(opens == is_whole || file->version() == 1, "only a whole key file opens");
  expect(!opens || file->is_of(key), "a whole key file is known by its key");
  expect(!file->is_of(SecretKey(std::string(SecretKey::size, 'o'))),
         "no key file is known by another key");
}

void check_sealed_file(const SecretKey& key, const std::string& bytes) {
  const auto open = [&](std::string_view name, const std::string& sealed) {
    return attempt([&] { return open_sealed_file({key}, name, sealed); });
  };
  if (const auto content = open("a.fss", bytes)) {
    expect(seal_file(key, "a.fss", *content) == bytes, "only a file as it was sealed opens");
  }
  const std::string sealed = seal_file(key, "a.fss", bytes);
  expect(sealed.size() == sealed_size(bytes.size()), "the size is the padded one");
  expect(open("A.FSS", sealed) == bytes, "any bytes survive sealing");
  expect(!open("b.fss", sealed), "a file opens under its own name only");
  // Someone with the key can write any padding.
  const std::string head = sealed.substr(0, 4);
  if (const auto content = open("a.fss", head + key.encrypt(head + "a.fss", bytes))) {
    expect(bytes.starts_with(*content + '\x80'), "padding starts with its mark");
  }
}

}  // namespace

void fuzz_sealed(std::string_view input) {
  const SecretKey key(std::string(SecretKey::size, 'k'));
  check_key_file(key, take_part(input));
  check_sealed_file(key, take_part(input));
  if (const auto passphrase = attempt([&] { return passphrase_in(input); })) {
    expect(!passphrase->empty() && passphrase->find('\n') == std::string::npos,
           "a passphrase is one line");
  }
}

}  // namespace fugue::test

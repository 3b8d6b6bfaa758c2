// The golden encrypted FOLDER holds the files of the golden clear one. It was written from the
// grammar in fugue-encryption(7), and not by fugue.

#include <filesystem>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"
#include "sync/engine/entry.hpp"
#include "sync/model/blob.hpp"

namespace fugue::test {
namespace {

struct GoldenFolders : Machine {
  GoldenFolders() {
    load("format-2/encrypted", "");
    load("format-1/synced/folder", "clear/");
  }

  void load(const std::string& folder, const std::string& place) {
    const std::string top = fixture(folder);
    for (const auto& entry : std::filesystem::recursive_directory_iterator(top)) {
      const std::string path = entry.path().generic_string();
      if (entry.is_regular_file()) files.put(place + path.substr(top.size() + 1), bytes_of(path));
    }
  }

  Keyring ring() {
    const auto ask = [&](auto&, bool) { return passphrase_in(files.get("passphrase.txt")); };
    return keys_from_passphrase(files, "folder", ask, false).value();
  }
};

TEST_CASE_METHOD(GoldenFolders, "the golden encrypted FOLDER gives the notes of the clear one",
                 "[format]") {
  CHECK_FALSE(has(ok("sync a folder --passphrase-file passphrase.txt").messages, "taken in"));
  ok("sync b clear");
  CHECK(files.contents("a").size() == 4);
  CHECK(files.contents("a") == files.contents("b"));
}

TEST_CASE_METHOD(GoldenFolders, "a file is sealed to the golden name and bytes", "[format]") {
  // The second key has no key file, and is reached through a link.
  const std::set<SecretKey> keys = ring().keys;
  REQUIRE(keys.size() == 2);
  for (const auto& [name, bytes] : files.contents("clear")) {
    std::size_t found = 0;
    for (const SecretKey& key : keys) {
      const std::string stored = sealed_name(key, name, ".fss");
      if (!files.exists("folder/" + stored)) continue;
      ++found;
      CHECK(files.get("folder/" + stored) == seal_file(key, stored, bytes));
    }
    CHECK(found == 1);
  }
}

// Pieces are too large to be kept here, so their names and hashes are, worked out in the same way.
TEST_CASE_METHOD(GoldenFolders, "an attachment is cut and sealed to the golden pieces",
                 "[format]") {
  std::string bytes(1, '\0');
  for (int count = 0; count < 100'000; ++count) {
    const Blob blob = blob_of(std::to_string(count));
    bytes.append(blob.hash.begin(), blob.hash.end());
  }
  files.put("a/film.bin", bytes);
  ok("sync a folder --passphrase-file passphrase.txt");
  using Contents = MemoryFiles::Contents;
  Contents pieces = files.contents("folder/pieces");
  CHECK(pieces.erase("81/816ab84465f0ef1eb45199b05ff138ec.fsp") == 1);  // The list.
  for (auto& [name, content] : pieces) content = hex(blob_of(content)).substr(0, 16);
  CHECK(pieces == Contents{{"5e/5e61dfb8d384662a93285c4c3514b3e7.fsp", "9fab24f82f8167b7"},
                           {"be/be1998d35bf463a555c2b13043e79468.fsp", "454c798e4fa79b2e"},
                           {"d3/d32674ed40a5156992839db57dc4147d.fsp", "500306de3331f3d6"}});
}

TEST_CASE_METHOD(GoldenFolders, "no byte of a key file can change, and its cost is bounded",
                 "[format]") {
  const Keyring keys = ring();
  const std::string whole = keys.key_files.begin()->bytes();
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string bytes = whole;
    bytes[at] ^= 0x20;
    const bool is_refused = refusal([&] { static_cast<void>(KeyFile(bytes)); }).has_value();
    CAPTURE(at);
    // The head, the passes, and the memory from 2 GiB up.
    CHECK(is_refused == (at < 4 || (at >= 8 && at < 12) || at == 14 || at == 15));
    for (const SecretKey& key : keys.keys) CHECK((is_refused || !KeyFile(bytes).is_of(key)));
  }
}

TEST_CASE("padding hides the last digits of a size, and costs an eighth at most", "[format]") {
  CHECK(sealed_size(0) == 556);
  CHECK(sealed_size(511) == 556);
  CHECK(sealed_size(512) == 1068);
  CHECK(sealed_size(1 << 20) == 44 + (1 << 20) + (1 << 17));
  CHECK(sealed_size((1 << 20) + 100'000) == sealed_size(1 << 20));
}

}  // namespace
}  // namespace fugue::test

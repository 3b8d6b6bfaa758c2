#include <cstddef>
#include <cstdint>

#include "fuzz/targets.hpp"

// An exception that gets out ends the process, which libFuzzer reports.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fugue::test::FUGUE_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
  return 0;
}

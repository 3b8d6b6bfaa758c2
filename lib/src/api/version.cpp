#include "fugue/version.hpp"

namespace fugue {

std::string_view version() {
  return FUGUE_VERSION;
}

}  // namespace fugue

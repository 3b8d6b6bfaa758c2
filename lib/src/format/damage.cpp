#include "format/damage.hpp"

#include <string>

#include "fugue/error.hpp"

namespace fugue {

void throw_damaged(std::string_view cause) {
  throw Error(Error::Code::damaged, "the file is damaged (" + std::string(cause) +
                                        "); copy it again, or use another copy");
}

}  // namespace fugue

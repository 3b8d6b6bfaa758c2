#pragma once

// The attribute `fugue` of each path, from a .fugueattributes in the language of gitattributes(5).

#include <string>
#include <string_view>
#include <vector>

#include "merge/policy/kind.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue {

class Attributes {
 public:
  Attributes() = default;
  explicit Attributes(std::string_view attributes_file);

  bool ignores(const std::string& path) const;
  // Those of a note with these bytes. Its name decides where no line does.
  policy::Rules rules_for(const std::string& path, std::string_view bytes) const;
  // What is wrong with the first line that has no effect; empty for none.
  const std::string& fault() const { return fault_; }

 private:
  struct Line {
    std::string pattern;
    bool is_anchored = false;
    std::string value;  // Empty where the line unsets the attribute.
  };

  std::string_view value_for(const std::string& path) const;

  std::vector<Line> lines_;
  std::string fault_;
};

}  // namespace fugue

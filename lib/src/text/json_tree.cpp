#include "text/json_tree.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

namespace fugue {
namespace {

using Library = nlohmann::json;

// The parser gives no positions, so its input counts the bytes that it has taken.
struct CountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at = nullptr;
  std::size_t* taken = nullptr;

  reference operator*() const { return *at; }
  CountingIterator& operator++() {
    ++at;
    ++*taken;
    return *this;
  }
  friend bool operator==(const CountingIterator& a, const CountingIterator& b) {
    return a.at == b.at;
  }
};

class TreeBuilder : public nlohmann::json_sax<Library> {
 public:
  explicit TreeBuilder(std::string_view text) : text_(text), open_(1) {}

  std::optional<JsonTree> parse() {
    const CountingIterator begin{text_.data(), &taken_};
    const CountingIterator end{text_.data() + text_.size(), &taken_};
    if (!Library::sax_parse(begin, end, this)) return {};
    return JsonTree{std::move(open_[0].children.at(0)), std::move(keys_)};
  }

  bool null() override { return add_scalar(); }
  bool boolean(bool /*value*/) override { return add_scalar(); }
  bool number_integer(number_integer_t /*value*/) override { return add_number(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return add_number(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
    return add_number();
  }
  bool string(string_t& /*value*/) override { return add_scalar(); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    member_ = JsonNode{next_token(), offset(taken_), 0, 0, &*keys_->insert(std::move(name)).first};
    done_ = taken_;
    return true;
  }

  bool end_object() override {
    std::vector<std::string_view> keys;
    for (const JsonNode& member : open_.back().children) keys.emplace_back(member.key());
    std::ranges::sort(keys);
    return std::ranges::adjacent_find(keys) == keys.end() && close();
  }

  bool parse_error(std::size_t /*at*/, const std::string& /*token*/,
                   const Library::exception& /*error*/) override {
    return false;
  }

 private:
  static std::uint32_t offset(std::size_t at) { return static_cast<std::uint32_t>(at); }

  std::uint32_t next_token() const { return offset(text_.find_first_not_of(" \t\r\n,:", done_)); }

  JsonNode node_up_to(std::size_t end) {
    JsonNode node = std::exchange(member_, {}).value_or(JsonNode{next_token(), next_token()});
    node.begin = next_token();
    node.end = offset(done_ = end);
    return node;
  }

  bool add_scalar() {
    open_.back().children.push_back(node_up_to(taken_));
    return true;
  }

  // The parser knows a number's end only once it has taken the byte after it.
  bool add_number() {
    const std::size_t end =
        std::min(text_.find_first_not_of("+-.0123456789eE", next_token()), text_.size());
    open_.back().children.push_back(node_up_to(end));
    return true;
  }

  bool open() {
    open_.push_back(node_up_to(taken_));
    return open_.size() <= max_json_depth + 1;
  }

  bool close() {
    JsonNode node = std::move(open_.back());
    open_.pop_back();
    node.end = offset(done_ = taken_);
    node.children.shrink_to_fit();
    open_.back().children.push_back(std::move(node));
    return true;
  }

  std::string_view text_;
  std::size_t taken_ = 0;
  std::size_t done_ = 0;  // The end of the last token.
  std::unique_ptr<std::unordered_set<std::string>> keys_ =
      std::make_unique<std::unordered_set<std::string>>();
  std::optional<JsonNode> member_;
  std::vector<JsonNode> open_;  // The first holds the whole value.
};

}  // namespace

std::optional<JsonTree> parse_json(std::string_view text) {
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) return {};
  // The parser passes over a byte-order mark, and stops at a zero byte.
  if (text.starts_with('\xEF') || text.find('\0') != std::string_view::npos) return {};
  return TreeBuilder(text).parse();
}

}  // namespace fugue

#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

#include "format/trace.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

constexpr std::size_t max_depth = 64;

[[noreturn]] void refuse(const std::string& cause) {
  throw Error(Error::Code::bad_argument,
              "it is no editing trace: " + cause + "; `man fugue` gives the form under `import`");
}

// Builds the trace as the parser goes, since a JSON tree takes ten times the memory.
class TraceBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  Trace finish() {
    if (!has_transactions_) refuse("`txns` is missing");
    if (trace_.concurrent && agents_ < trace_.transactions.size()) {
      refuse("a transaction has no `agent`");
    }
    return std::move(trace_);
  }

  bool null() override { return other_value(); }
  bool boolean(bool /*value*/) override { return other_value(); }
  bool number_integer(number_integer_t /*value*/) override { return other_value(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
    return other_value();
  }
  bool binary(binary_t& /*value*/) override { return other_value(); }

  bool number_unsigned(number_unsigned_t value) override {
    const auto size = static_cast<std::size_t>(
        std::min<std::uint64_t>(value, std::numeric_limits<std::size_t>::max()));
    const Slot slot = next_slot();
    if (slot == Slot::agent) {
      transaction().agent = value;
      ++agents_;
    } else if (slot == Slot::parent) {
      if (size >= trace_.transactions.size() - 1) refuse("a parent is no earlier transaction");
      transaction().parents.push_back(size);
    } else if (slot == Slot::index) {
      transaction().patches.back().index = size;
    } else if (slot == Slot::deleted) {
      transaction().patches.back().deleted = size;
    } else {
      require_ignored(slot);
    }
    return true;
  }

  bool string(string_t& value) override {
    const Slot slot = next_slot();
    if (slot == Slot::inserted) {
      transaction().patches.back().inserted = value;
    } else if (slot == Slot::kind) {
      trace_.concurrent = value == "concurrent";
    } else if (slot == Slot::start) {
      trace_.start = value;
    } else if (slot == Slot::end) {
      trace_.end = value;
    } else {
      require_ignored(slot);
    }
    return true;
  }

  bool start_object(std::size_t /*size*/) override {
    const Slot slot = next_slot();
    if (slot == Slot::transaction) {
      trace_.transactions.emplace_back();
      has_patches_ = false;
    } else if (slot != Slot::trace) {
      require_ignored(slot);
    }
    return enter(slot);
  }

  bool start_array(std::size_t /*size*/) override {
    const Slot slot = next_slot();
    if (slot == Slot::transactions) {
      has_transactions_ = true;
    } else if (slot == Slot::patches) {
      has_patches_ = true;
    } else if (slot == Slot::patch) {
      transaction().patches.emplace_back();
    } else if (slot != Slot::parents) {
      require_ignored(slot);
    }
    return enter(slot);
  }

  bool key(string_t& name) override {
    key_ = name;
    return true;
  }

  bool end_object() override {
    if (open_.back().slot == Slot::transaction && !has_patches_) {
      refuse("a transaction has no `patches`");
    }
    open_.pop_back();
    return true;
  }

  bool end_array() override {
    if (open_.back().slot == Slot::patch && open_.back().values < 3) require_ignored(Slot::patch);
    open_.pop_back();
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    refuse("its JSON is invalid at byte " + std::to_string(position) +
           " (a compressed trace must be unpacked first)");
  }

 private:
  // What a value means where it stands.
  enum class Slot {
    ignored,
    trace,
    kind,
    start,
    end,
    transactions,
    transaction,
    agent,
    parents,
    parent,
    patches,
    patch,
    index,
    deleted,
    inserted
  };
  struct Container {
    Slot slot;
    std::size_t values = 0;
  };

  Trace::Transaction& transaction() { return trace_.transactions.back(); }

  Slot by_key(std::initializer_list<std::pair<std::string_view, Slot>> fields) const {
    for (const auto& [name, slot] : fields) {
      if (name == key_) return slot;
    }
    return Slot::ignored;
  }

  Slot next_slot() {
    if (open_.empty()) return Slot::trace;
    const std::size_t position = open_.back().values++;
    switch (open_.back().slot) {
      case Slot::trace:
        return by_key({{"txns", Slot::transactions},
                       {"kind", Slot::kind},
                       {"startContent", Slot::start},
                       {"endContent", Slot::end}});
      case Slot::transaction:
        return by_key(
            {{"patches", Slot::patches}, {"agent", Slot::agent}, {"parents", Slot::parents}});
      case Slot::transactions:
        return Slot::transaction;
      case Slot::parents:
        return Slot::parent;
      case Slot::patches:
        return Slot::patch;
      case Slot::patch:
        return position < 3 ? std::array{Slot::index, Slot::deleted, Slot::inserted}[position]
                            : Slot::ignored;
      default:
        return Slot::ignored;
    }
  }

  bool enter(Slot slot) {
    if (open_.size() >= max_depth) refuse("it is nested more than 64 levels deep");
    open_.push_back({slot});
    return true;
  }

  bool other_value() {
    require_ignored(next_slot());
    return true;
  }

  void require_ignored(Slot slot) const {
    if (slot == Slot::ignored) return;
    if (slot == Slot::trace) refuse("it is no JSON object");
    if (slot < Slot::transaction) refuse("`" + key_ + "` has the wrong type");
    const std::size_t number = trace_.transactions.size() - (slot == Slot::transaction ? 0 : 1);
    refuse("transaction " + std::to_string(number) +
           (slot < Slot::patch ? " is malformed"
                               : " has a patch that is not [index, deleted, inserted]"));
  }

  Trace trace_;
  std::vector<Container> open_;
  std::string key_;
  std::size_t agents_ = 0;
  bool has_transactions_ = false;
  bool has_patches_ = false;
};

}  // namespace

Trace parse_trace(std::string_view json) {
  TraceBuilder builder;
  nlohmann::json::sax_parse(json, &builder);
  return builder.finish();
}

}  // namespace fugue

#include <algorithm>
#include <numeric>
#include <set>

#include "crdt/layout.hpp"
#include "format/trace.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"

namespace fugue::test {
namespace {

using Texts = std::set<std::string>;

// The texts that a figure's trace gives, over every order of its replicas' IDs.
Texts results_of(const std::string& name, Order order = Order::fuguemax) {
  Trace trace = parse_trace(bytes_of(fixture("figures/" + name + ".json")));
  replay(trace, Order::fuguemax);  // Throws unless the IDs as given lead to the figure's text.
  trace.end.reset();
  std::vector<std::uint64_t> ids(
      std::ranges::max(trace.transactions, {}, &Trace::Transaction::agent).agent + 1);
  std::iota(ids.begin(), ids.end(), 0);
  Texts texts;
  do {
    Trace renamed = trace;
    for (Trace::Transaction& transaction : renamed.transactions)
      transaction.agent = ids[transaction.agent];
    texts.insert(shown_values(replay(renamed, order)));
  } while (std::next_permutation(ids.begin(), ids.end()));
  return texts;
}

TEST_CASE("the appendix's axb cases never interleave", "[crdt]") {
  const Order order = GENERATE(Order::fuguemax, Order::fugue);
  for (const char* name : {"axb-forward", "axb-backward", "axb-backward-across-replicas"}) {
    CAPTURE(name);
    CHECK(results_of(name, order) == Texts{"abx", "xab"});
  }
}

TEST_CASE("the paper's shopping lists stay whole", "[crdt]") {
  CHECK(results_of("eggs-and-bread") == Texts{"milk\neggs\nbread\n", "milk\nbread\neggs\n"});
  const std::string fruit = "\nFruit:\n*apples\n*bananas";
  const std::string bakery = "\nBakery:\n*bread\n*cake";
  CHECK(results_of("prepended-lists") ==
        Texts{"Shopping" + fruit + bakery, "Shopping" + bakery + fruit});
}

TEST_CASE("the paper's trees give their lists", "[crdt]") {
  CHECK(results_of("tree") == Texts{"ahgbcdef", "bhgacdef"});
  CHECK(results_of("axbc").contains("AXBC"));
  CHECK(results_of("axybc").contains("AXYBC"));
  CHECK(!results_of("axybc").contains("AYXBC"));
  CHECK(results_of("axybc", Order::fugue).contains("AYXBC"));
}

}  // namespace
}  // namespace fugue::test

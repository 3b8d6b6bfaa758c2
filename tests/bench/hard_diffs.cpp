#include "bench/measure.hpp"
#include "support/random.hpp"

namespace fugue::bench {

void measure_hard_diffs() {
  test::Random random(1);
  std::vector<std::string> words;
  while (words.size() < 500) words.push_back("w" + std::to_string(words.size()) + " ");
  const std::vector<std::pair<std::string, std::function<std::string()>>> shapes{
      {"a total rewrite of 20,000 lines",
       [&] {
         std::string text;
         for (int line = 0; line < 20'000; ++line) text += random.string(words, 10) + "\n";
         return text;
       }},
      {"one line of 1 MB", [&] { return random.string(words, 210'000); }},
      {"300,000 repeated lines", [&] {
         return random.string({"\n", "x\n", "}\n"}, 300'000);
       }}};
  for (const auto& [name, make] : shapes) {
    const Document before = Document::from_text(make());
    const std::string after = make();
    Document document;
    report("diff " + name,
           median_time([&] { document.record(after); }, [&] { document = before; }));
    check(document.text() == after, name);
  }
}

}  // namespace fugue::bench

#include "format/section.hpp"

#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <memory>
#include <new>

#include "format/damage.hpp"

namespace fugue {
namespace {

// Shorter blocks never gain enough to pay for a frame.
constexpr std::size_t min_packed = 96;
constexpr std::size_t min_column_block = 512;

template <class Context>
using Owned = std::unique_ptr<Context, std::size_t (*)(Context*)>;

template <class Context>
Context* require_memory(Context* context) {
  if (context == nullptr) throw std::bad_alloc();
  return context;
}

ZSTD_CCtx* compressor() {
  thread_local const Owned<ZSTD_CCtx> context(require_memory(ZSTD_createCCtx()), ZSTD_freeCCtx);
  return context.get();
}

ZSTD_DCtx* decompressor() {
  thread_local const Owned<ZSTD_DCtx> context(require_memory(ZSTD_createDCtx()), ZSTD_freeDCtx);
  return context.get();
}

void add_blocks(Section& section, std::string_view bytes) {
  for (; !bytes.empty(); bytes.remove_prefix(section.blocks.back().size)) {
    const std::string_view raw = bytes.substr(0, Section::max_block);
    section.blocks.push_back({raw.size(), raw});
    section.buffers.emplace_back();
  }
}

void pack(Section& section, std::size_t block, int min_match) {
  const std::string_view raw = section.blocks[block].stored;
  if (raw.size() < min_packed) return;
  ZSTD_CCtx* context = compressor();
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context, ZSTD_c_contentSizeFlag, 0);
  ZSTD_CCtx_setParameter(context, ZSTD_c_minMatch, min_match);
  const std::size_t room = ZSTD_compressBound(raw.size());
  const auto scratch = std::make_unique_for_overwrite<char[]>(room);
  const std::size_t size = ZSTD_compress2(context, scratch.get(), room, raw.data(), raw.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // With enough room, only memory fails.
  if (size + 4 < raw.size())
    section.blocks[block].stored = section.buffers[block].assign(scratch.get(), size);
}

}  // namespace

std::size_t Section::size() const {
  std::size_t total = 0;
  for (const Block& block : blocks) total += block.size;
  return total;
}

Section cut_text(std::string_view text) {
  // The last quarter is what the thread that packs the structure has time left for.
  const bool is_shared = text.size() >= Section::shared_size && text.size() <= Section::max_block;
  const std::size_t head = is_shared ? text.size() / 4 * 3 : text.size();
  Section section;
  add_blocks(section, text.substr(0, head));
  add_blocks(section, text.substr(head));
  return section;
}

void pack_text_block(Section& section, std::size_t block) {
  pack(section, block, 0);
}

Section pack_text(std::string_view text) {
  Section section = cut_text(text);
  for (std::size_t block = 0; block < section.blocks.size(); ++block)
    pack_text_block(section, block);
  return section;
}

Section pack_columns(std::string_view columns, std::span<const std::size_t> ends) {
  Section section;
  std::size_t start = 0;
  for (const std::size_t end : ends) {
    if (end - start < min_column_block && end != columns.size()) continue;
    add_blocks(section, columns.substr(start, end - start));
    start = end;
  }
  // Columns hold few repeats, and short matches cost more than entropy coding alone.
  for (std::size_t block = 0; block < section.blocks.size(); ++block) pack(section, block, 7);
  return section;
}

void unpack(const Section& section, std::string& bytes) {
  const std::size_t claimed = bytes.size() + section.size();
  for (const Section::Block& block : section.blocks) {
    const std::size_t start = bytes.size();
    if (start + block.size > bytes.capacity()) {
      bytes.reserve(std::min(claimed, 4 * (start + Section::max_block)));
    }
    if (!block.packed()) {
      bytes += block.stored;
      continue;
    }
    bytes.resize(start + block.size);
    const std::size_t size = ZSTD_decompressDCtx(decompressor(), bytes.data() + start, block.size,
                                                 block.stored.data(), block.stored.size());
    if (ZSTD_getErrorCode(size) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    require_sound(size == block.size, "a block does not decompress to its stated size");
  }
}

}  // namespace fugue

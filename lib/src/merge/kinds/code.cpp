// Source, settings and markup. They merge by words, as prose does.

#include "merge/policy/kind.hpp"

namespace fugue::policy::kinds {

extern const Kind code{
    .name = "code",
    .suffixes =
        ".c .h .cc .cpp .cxx .hpp .cs .go .rs .java .kt .scala .swift .m .zig .dart .js .mjs .cjs "
        ".jsx .ts .tsx .vue .svelte .py .pyi .rb .php .pl .lua .r .jl .hs .ml .ex .exs .erl .clj "
        ".el .lisp .scm .vim .sql .sh .bash .zsh .fish .ps1 .bat .cmd .nix .tf .proto .gradle "
        ".cmake .mk makefile dockerfile gemfile .yml .yaml .toml .ini .cfg .conf .env .properties "
        ".jsonc .json5 .lock .base .po .pot .xml .html .htm .xhtml .svg .opml .plist .drawio .gpx "
        ".ics .vcf .css .scss .sass .less .sty .cls "};

}  // namespace fugue::policy::kinds

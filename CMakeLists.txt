cmake_minimum_required(VERSION 3.21)
project(fugue VERSION 1.0.0 LANGUAGES CXX
  DESCRIPTION "Merges text that was edited apart, with no server")

# Inside another project, the default is the library alone.
option(FUGUE_BUILD_CLI "Build the fugue command" ${PROJECT_IS_TOP_LEVEL})
option(FUGUE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FUGUE_INSTALL "Add install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(FUGUE_STATIC "Prefer static dependencies, for a quick start-up" ${PROJECT_IS_TOP_LEVEL})
option(FUGUE_WERROR "Treat the compiler's warnings as errors" OFF)
option(FUGUE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FUGUE_FUZZ "Build the libFuzzer targets, with Clang" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion
  -Wnon-virtual-dtor $<$<BOOL:${FUGUE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in std::string where there are none.
  add_compile_options(-Wno-restrict)
endif()
add_compile_definitions(_FILE_OFFSET_BITS=64 _TIME_BITS=64)
if(FUGUE_SANITIZE OR FUGUE_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    $<$<BOOL:${FUGUE_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
include(lib/cmake/fugue-dependencies.cmake)
add_subdirectory(lib)
if(FUGUE_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(FUGUE_BUILD_CLI AND FUGUE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

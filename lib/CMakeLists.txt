find_package(nlohmann_json 3.9 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/src/io/posix/[^/]*$")
else()
  list(FILTER sources EXCLUDE REGEX "/src/io/windows/[^/]*$")
endif()
# Each file in merge/kinds/ defines the kind of its name.
file(GLOB kinds CONFIGURE_DEPENDS src/merge/kinds/*.cpp)
list(TRANSFORM kinds REPLACE "^.*/([a-z_]+)\\.cpp$" "FUGUE_KIND(\\1)")
list(JOIN kinds "\n" kinds)
file(CONFIGURE OUTPUT generated/merge_kinds.inc CONTENT "${kinds}\n")

add_library(fugue STATIC ${sources})
add_library(fugue::fugue ALIAS fugue)
fugue_group_by_folder(fugue)
set_target_properties(fugue PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(fugue PUBLIC cxx_std_20)
target_compile_options(fugue PRIVATE
  $<$<NOT:$<PLATFORM_ID:Darwin>>:-fno-semantic-interposition> -ffunction-sections)
target_include_directories(fugue
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(fugue
  PUBLIC Boost::serialization
  PRIVATE fugue::zstd fugue::xxhash fugue::utf8proc fugue::sodium fugue::sqlite3
          Threads::Threads
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
if(WIN32)
  target_link_libraries(fugue PRIVATE bcrypt)
endif()
set_source_files_properties(src/api/version.cpp PROPERTIES
  COMPILE_DEFINITIONS FUGUE_VERSION="${PROJECT_VERSION}")

# The library with its private headers, for the command and the tests.
add_library(fugue_internals INTERFACE)
target_include_directories(fugue_internals INTERFACE src)
target_link_libraries(fugue_internals INTERFACE fugue)

if(FUGUE_INSTALL)
  include(CMakePackageConfigHelpers)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fugue)
  write_basic_package_version_file(fugue-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(TARGETS fugue EXPORT fugue-targets)
  install(DIRECTORY include/fugue TYPE INCLUDE)
  install(EXPORT fugue-targets NAMESPACE fugue:: DESTINATION ${package_dir})
  install(FILES cmake/fugue-config.cmake cmake/fugue-dependencies.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/fugue-config-version.cmake DESTINATION ${package_dir})
endif()

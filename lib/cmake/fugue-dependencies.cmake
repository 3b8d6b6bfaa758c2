# What the library links to. Both the build and the installed package read this file.

if(FUGUE_STATIC AND NOT DEFINED Boost_USE_STATIC_LIBS)
  find_library(FUGUE_STATIC_BOOST libboost_serialization.a)
  if(FUGUE_STATIC_BOOST)
    set(Boost_USE_STATIC_LIBS ON)
  endif()
endif()
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS serialization)
find_package(Threads REQUIRED)

foreach(fugue_name zstd xxhash utf8proc sodium sqlite3)
  if(TARGET fugue::${fugue_name})
    continue()
  endif()
  set(fugue_names ${fugue_name})
  if(FUGUE_STATIC)
    list(PREPEND fugue_names lib${fugue_name}.a)
  endif()
  find_library(FUGUE_${fugue_name}_LIBRARY NAMES ${fugue_names} REQUIRED)
  find_path(FUGUE_${fugue_name}_INCLUDE_DIR ${fugue_name}.h REQUIRED)
  add_library(fugue::${fugue_name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(fugue::${fugue_name} PROPERTIES
    IMPORTED_LOCATION ${FUGUE_${fugue_name}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${FUGUE_${fugue_name}_INCLUDE_DIR})
endforeach()
# A static SQLite leaves these to whoever links it.
set_property(TARGET fugue::sqlite3 PROPERTY INTERFACE_LINK_LIBRARIES
  ${CMAKE_DL_LIBS} $<$<PLATFORM_ID:Linux>:m>)

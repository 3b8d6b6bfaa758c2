include(${CMAKE_CURRENT_LIST_DIR}/fugue-dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/fugue-targets.cmake)

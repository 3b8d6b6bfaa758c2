add_custom_target(fugue_manual ALL)
find_program(FUGUE_LOWDOWN lowdown)
if(NOT FUGUE_LOWDOWN)
  message(WARNING "lowdown is missing, so no man pages are built")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.md)
foreach(source ${sources})
  string(REGEX MATCH "^(.*)\\.([0-9])" page ${source})
  string(TOUPPER ${CMAKE_MATCH_1} title)
  add_custom_command(OUTPUT ${page} DEPENDS ${source} VERBATIM
    COMMAND ${FUGUE_LOWDOWN} -s -Tman --out-no-smarty --parse-no-super -M title=${title}
      -M section=${CMAKE_MATCH_2} -M "source=fugue ${PROJECT_VERSION}" -o ${page}
      ${CMAKE_CURRENT_SOURCE_DIR}/${source})
  target_sources(fugue_manual PRIVATE ${page})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man${CMAKE_MATCH_2})
endforeach()

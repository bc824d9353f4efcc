# What is made from `emplace describe`: the plugin's declarations, the manual page, the shell
# completion and the reference page.
set(commands_json ${PROJECT_BINARY_DIR}/commands.json)
add_custom_command(OUTPUT ${commands_json} COMMAND emplace_program describe > ${commands_json}
                   DEPENDS emplace_program)
set(descriptions ${commands_json})

find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  set(manual ${PROJECT_SOURCE_DIR}/tools/manual.py)
  set(man ${PROJECT_BINARY_DIR}/emplace.1)
  set(completion ${PROJECT_BINARY_DIR}/emplace.bash)
  foreach(kind man completion)
    add_custom_command(OUTPUT ${${kind}}
                       COMMAND Python3::Interpreter ${manual} ${kind} ${commands_json} ${${kind}}
                       DEPENDS ${manual} ${commands_json} VERBATIM)
    list(APPEND descriptions ${${kind}})
  endforeach()
  install(FILES ${man} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
          RENAME emplace)

  add_custom_target(reference COMMAND Python3::Interpreter ${manual} reference ${commands_json}
                                      ${PROJECT_SOURCE_DIR}/docs/reference.md VERBATIM)
  add_dependencies(reference descriptions)
else()
  message(WARNING "Without Python 3 there will be no manual page and no shell completion.")
endif()

add_custom_target(descriptions ALL DEPENDS ${descriptions})

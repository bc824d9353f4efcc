# The QGIS plugin: a staged folder, and zips of it with and without the program.

file(READ metadata.txt plugin_metadata)
foreach(key email homepage repository tracker)
  string(TOUPPER EMPLACE_${key} setting)
  if(${setting})
    string(APPEND plugin_metadata "${key}=${${setting}}\n")
  endif()
endforeach()
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/metadata.txt CONTENT "${plugin_metadata}")

file(GLOB plugin_files CONFIGURE_DEPENDS qgis_plugin/*.py qgis_plugin/*.svg)
list(APPEND plugin_files ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_BINARY_DIR}/metadata.txt
     ${commands_json})
install(FILES ${plugin_files} DESTINATION ${CMAKE_INSTALL_DATADIR}/qgis/python/plugins/emplace)

# The program for the zip holds the solver libraries, which a computer with QGIS need not have.
add_executable(emplace_bundled EXCLUDE_FROM_ALL backend/cli/main.c)
set_target_properties(emplace_bundled PROPERTIES OUTPUT_NAME emplace
                                                 RUNTIME_OUTPUT_DIRECTORY bundled)
target_link_libraries(emplace_bundled PRIVATE emplace_application emplace_core ${LpSolve_LIBRARY})
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(emplace_bundled PRIVATE -s LINKER:--as-needed)
  foreach(name lbfgs colamd suitesparseconfig)
    find_library(${name}_archive lib${name}.a)
    if(${name}_archive)
      target_link_libraries(emplace_bundled PRIVATE ${${name}_archive})
    endif()
  endforeach()
endif()

# Further arguments are files for the plugin's bin folder.
function(add_plugin_zip target zip)
  set(stage ${PROJECT_BINARY_DIR}/${target}_stage)
  if(ARGN)
    set(bundle COMMAND ${CMAKE_COMMAND} -E make_directory ${stage}/emplace/bin
               COMMAND ${CMAKE_COMMAND} -E copy ${ARGN} ${stage}/emplace/bin)
  endif()
  add_custom_target(
    ${target}
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${stage}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${stage}/emplace
    COMMAND ${CMAKE_COMMAND} -E copy ${plugin_files} ${stage}/emplace ${bundle}
    COMMAND ${CMAKE_COMMAND} -E chdir ${stage}
            ${CMAKE_COMMAND} -E tar cf ${PROJECT_BINARY_DIR}/${zip} --format=zip emplace
    COMMENT "Writing ${zip}"
    VERBATIM)
  add_dependencies(${target} descriptions)
endfunction()

# The terms of the libraries inside the program travel with it.
set(notices "")
foreach(package liblpsolve55-dev liblbfgs-dev libsuitesparse-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    configure_file(/usr/share/doc/${package}/copyright bundled/${package}.copyright COPYONLY)
    list(APPEND notices ${PROJECT_BINARY_DIR}/bundled/${package}.copyright)
  endif()
endforeach()

add_plugin_zip(plugin emplace-plugin.zip $<TARGET_FILE:emplace_bundled> ${notices})
add_dependencies(plugin emplace_bundled)
add_plugin_zip(plugin_without_program emplace-plugin-without-program.zip)

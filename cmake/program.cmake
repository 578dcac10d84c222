# Builds the planner with npm, in a copy so that the sources stay clean, and installs it in the package's share folder.

find_program(NPM npm)
if(NOT NPM)
  message(FATAL_ERROR "situated_planner needs Node.js 20.20.2 or later, with npm.")
endif()

set(program "${CMAKE_CURRENT_BINARY_DIR}/program")
set(parts
  CMakeLists.txt package.json package-lock.json package.xml tsconfig.json tsconfig.types.json
  action assembly config interfaces msg rcll-problems scripts src srv)
set(patterns ${parts})
list(TRANSFORM patterns REPLACE "^([a-z-]+)$" "\\1/*")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

add_custom_command(
  OUTPUT "${program}/built"
  DEPENDS ${sources}
  COMMENT "Building the planner with npm"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  COMMAND rm -rf "${program}"
  COMMAND mkdir "${program}"
  COMMAND cp -r ${parts} "${program}"
  COMMAND ${CMAKE_COMMAND} -E chdir "${program}" "${NPM}" ci --include=dev --ignore-scripts --no-audit --no-fund
  COMMAND ${CMAKE_COMMAND} -E chdir "${program}" "${NPM}" run --silent build
  COMMAND ${CMAKE_COMMAND} -E chdir "${program}" "${NPM}" prune --omit=dev --ignore-scripts --no-audit --no-fund
  COMMAND touch "${program}/built"
  VERBATIM)
add_custom_target(program ALL DEPENDS "${program}/built")

install(DIRECTORY "${program}/dist" "${program}/node_modules" DESTINATION share/${PROJECT_NAME} USE_SOURCE_PERMISSIONS)
install(FILES package.json DESTINATION share/${PROJECT_NAME})
install(DIRECTORY config examples interfaces launch rcll-problems DESTINATION share/${PROJECT_NAME})

# For `ros2 run`: the whole command line, and each node alone.
function(install_command name words)
  configure_file(cmake/command.sh.in commands/${name} @ONLY)
  install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/commands/${name}" DESTINATION lib/${PROJECT_NAME})
endfunction()
install_command(situated-planner "")
install_command(planner_node node)
install_command(executive_node executive)
install_command(nav2_performer_node nav2)
install_command(rcll_team_node "rcll team")
install(PROGRAMS examples/executive.py examples/rcll_robot.py examples/robot.py examples/send_goal.py DESTINATION lib/${PROJECT_NAME})

find_package(CLI11 REQUIRED)

# Both programs have every command. Only the second links a GUI library, and the first hands it what needs one.
add_library(ttlscope_commands STATIC)
ttlscope_sources(ttlscope_commands EXCLUDE REGEX "^(desktop/|main.cpp)")
target_link_libraries(ttlscope_commands PUBLIC ttlscope_remote PRIVATE CLI11::CLI11)

add_executable(ttlscope)
ttlscope_sources(ttlscope INCLUDE REGEX "^main.cpp")
target_link_libraries(ttlscope PRIVATE ttlscope_commands)
set_target_properties(ttlscope PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS ttlscope COMPONENT program)

if(TTLSCOPE_GUI)
  add_executable(ttlscope-gui)
  ttlscope_sources(ttlscope-gui INCLUDE REGEX "^desktop/")
  target_link_libraries(ttlscope-gui PRIVATE ttlscope_commands ttlscope_ui)
  set_target_properties(ttlscope-gui PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(ttlscope ttlscope-gui)
  install(TARGETS ttlscope-gui COMPONENT gui)
endif()

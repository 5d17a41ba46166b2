find_package(CLI11 REQUIRED)

add_executable(ttlscope)
ttlscope_sources(ttlscope)
target_link_libraries(ttlscope PRIVATE ttlscope_ui CLI11::CLI11)
set_target_properties(ttlscope PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS ttlscope COMPONENT program)

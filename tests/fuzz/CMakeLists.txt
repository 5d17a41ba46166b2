add_executable(fuzzer main.cpp targets.cpp)
target_link_libraries(fuzzer PRIVATE ttlscope::engine)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

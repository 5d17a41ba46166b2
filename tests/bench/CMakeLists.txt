add_executable(bench EXCLUDE_FROM_ALL main.cpp measure.cpp engine_figures.cpp window_figures.cpp
  server_figures.cpp scan_figures.cpp)
set_target_properties(bench PROPERTIES UNITY_BUILD ON)
target_link_libraries(bench PRIVATE ttlscope_ui Qt6::Test)

add_executable(plain_lru EXCLUDE_FROM_ALL plain_lru.cpp)
add_dependencies(bench ttlscope plain_lru)
target_compile_definitions(bench PRIVATE TTLSCOPE_SOURCE="${PROJECT_SOURCE_DIR}"
  TTLSCOPE_PROGRAM="$<TARGET_FILE:ttlscope>" TTLSCOPE_PLAIN_LRU="$<TARGET_FILE:plain_lru>")

cmake_minimum_required(VERSION 3.25)
project(ttlscope VERSION 0.4.0 LANGUAGES CXX DESCRIPTION "Memory diagnosis and forecasts for Redis and Valkey")

option(TTLSCOPE_APP "Build the program, which needs Qt; without it, only the engine is built" ON)
option(TTLSCOPE_GUI "Also build ttlscope-gui, which has the window, pictures and reports, and needs Qt's widgets" ON)
option(TTLSCOPE_TESTS "Build the tests and benchmarks" OFF)
option(TTLSCOPE_STRICT "Make warnings in the source errors" OFF)
option(TTLSCOPE_FUZZERS "Build the fuzz targets, which needs Clang" OFF)
option(TTLSCOPE_POSIX "Use plain POSIX calls on Linux too, as on any other system" OFF)
option(TTLSCOPE_LARGE_UNITS "Compile neighbouring folders together: a whole build is faster, and a small change slower" OFF)
set(TTLSCOPE_SANITIZERS "" CACHE STRING "The value for -fsanitize")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
include(GNUInstallDirs)

find_program(TTLSCOPE_CCACHE ccache)
if(TTLSCOPE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${TTLSCOPE_CCACHE})
endif()

# A seed must give the same run on every machine, so multiplications and additions are not fused.
add_compile_options(-ffp-contract=off -fno-semantic-interposition "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
if(TTLSCOPE_SANITIZERS)
  add_compile_options(-fsanitize=${TTLSCOPE_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TTLSCOPE_SANITIZERS})
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()

# Parsing these for each folder would take a third of the build. Lint does without, so it finds a missing include.
set(ttlscope_common_headers <algorithm> <chrono> <cmath> <deque> <filesystem> <functional> <future> <map> <memory>
  <numeric> <optional> <span> <string> <unordered_map> <vector> <fmt/format.h>)

# Each folder is compiled as one unit, which keeps the build within minutes on two cores. A large unit has all the
# folders with one parent, which saves another third. Private names must therefore be unique among those.
function(ttlscope_unit_of source result)
  get_filename_component(folder ${source} DIRECTORY)
  if(TTLSCOPE_LARGE_UNITS)
    get_filename_component(folder "${folder}" DIRECTORY)
  endif()
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Gives a target every source file under its folder, or those that list(FILTER) leaves after any further arguments.
function(ttlscope_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp *.h)
  if(ARGN)
    list(FILTER sources ${ARGN})
  endif()
  foreach(source IN LISTS sources)
    ttlscope_unit_of(${source} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${target}_${unit}")
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion
    -Wold-style-cast -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wformat=2
    $<IF:$<CXX_COMPILER_ID:GNU>,-Wshadow=local,-Wshadow>
    # GCC 12 reports these falsely inside std::string and std::optional, and for folders compiled as one unit.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized -Wno-subobject-linkage>
    $<$<BOOL:${TTLSCOPE_STRICT}>:-Werror>)
endfunction()

# AUTOMOC shows moc the standard library, whose C++20 headers moc 6.4 cannot parse.
function(ttlscope_moc target)
  get_target_property(headers ${target} SOURCES)
  list(FILTER headers INCLUDE REGEX "\\.h$")
  foreach(header IN LISTS headers)
    file(STRINGS ${header} needs_moc REGEX "Q_OBJECT")
    if(needs_moc)
      qt_wrap_cpp(moc_sources ${header})
    endif()
  endforeach()
  set_source_files_properties(${moc_sources} PROPERTIES UNITY_GROUP moc)
  target_sources(${target} PRIVATE ${moc_sources})
  target_compile_definitions(${target} PUBLIC QT_NO_KEYWORDS)
endfunction()

if(TTLSCOPE_APP)
  find_package(Qt6 6.4 REQUIRED COMPONENTS Network)
endif()
add_subdirectory(engine)
if(TTLSCOPE_APP)
  if(TTLSCOPE_GUI)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Charts Svg)
    add_subdirectory(ui)
  endif()
  add_subdirectory(app)
  add_subdirectory(resources)
endif()
if(TTLSCOPE_TESTS OR TTLSCOPE_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()

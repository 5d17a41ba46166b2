include(dependencies.cmake)
find_package(Eigen3 REQUIRED NO_MODULE)

add_library(ttlscope_engine STATIC)
add_library(ttlscope::engine ALIAS ttlscope_engine)
ttlscope_sources(ttlscope_engine EXCLUDE REGEX "^remote/")
target_precompile_headers(ttlscope_engine PRIVATE ${ttlscope_common_headers})
if(TTLSCOPE_POSIX OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set_source_files_properties(base/platform/linux.cpp PROPERTIES HEADER_FILE_ONLY ON)
else()
  set_source_files_properties(base/platform/posix.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()
# When a time lacks its seconds, Hinnant's parser converts a variable that it has not set, and only then fails.
set_source_files_properties(base/dates.cpp PROPERTIES COMPILE_OPTIONS -ftrivial-auto-var-init=zero SKIP_PRECOMPILE_HEADERS ON)
# In a build without optimisation, GCC rejects Eigen's intrinsics once it has read fmt's pragmas.
set_source_files_properties(forecast/solver/least_squares.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
# Without inlining, the suites lose more time under AddressSanitizer than the build saves.
if(TTLSCOPE_SANITIZERS MATCHES address)
  target_compile_options(ttlscope_engine PRIVATE -O1)
endif()
set_target_properties(ttlscope_engine PROPERTIES EXPORT_NAME engine)
target_compile_features(ttlscope_engine PUBLIC cxx_std_20)
target_compile_definitions(ttlscope_engine PRIVATE TTLSCOPE_VERSION="${PROJECT_VERSION}")
target_include_directories(ttlscope_engine
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(ttlscope_engine
  PUBLIC Threads::Threads $<BUILD_INTERFACE:fmt::fmt>
  PRIVATE fmt::fmt tomlplusplus::tomlplusplus yaml-cpp::yaml-cpp ZLIB::ZLIB PkgConfig::ttlscope_archive PkgConfig::ttlscope_icu
    PkgConfig::ttlscope_lzf PkgConfig::ttlscope_isal PkgConfig::ttlscope_hiredis date::date-tz
    $<BUILD_INTERFACE:Eigen3::Eigen>)

# Talking to servers takes Qt's Core and Network, so it is a library of its own, which is not installed.
if(TTLSCOPE_APP)
  add_library(ttlscope_remote STATIC)
  ttlscope_sources(ttlscope_remote INCLUDE REGEX "^remote/")
  ttlscope_moc(ttlscope_remote)
  target_link_libraries(ttlscope_remote PUBLIC ttlscope::engine Qt6::Network)
endif()

# The presets are built in, so that the program and the library have them wherever they are installed.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/presets/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
set(preset_texts "")
foreach(preset IN LISTS presets)
  get_filename_component(name ${preset} NAME)
  file(READ ${preset} text)
  string(APPEND preset_texts "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT preset_texts.inc CONTENT "@preset_texts@" @ONLY)

# So is the style sheet of reports.
file(READ ${PROJECT_SOURCE_DIR}/resources/report.css text)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/report.css)
file(CONFIGURE OUTPUT report.css.inc CONTENT "R\"text(@text@)text\"\n" @ONLY)

# So are the files of the server `example`.
file(GLOB example_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/example/*.zst ${PROJECT_SOURCE_DIR}/resources/example/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example_files})
set(example_bytes "")
foreach(example_file IN LISTS example_files)
  get_filename_component(name ${example_file} NAME)
  file(READ ${example_file} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND example_bytes "{\"${name}\", \"${escaped}\"sv},\n")
endforeach()
file(CONFIGURE OUTPUT example_files.inc CONTENT "@example_bytes@" @ONLY)
target_compile_options(ttlscope_engine PRIVATE -Wno-overlength-strings)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ttlscope)
write_basic_package_version_file(ttlscope-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS ttlscope_engine EXPORT ttlscope-targets COMPONENT engine)
install(EXPORT ttlscope-targets NAMESPACE ttlscope:: DESTINATION ${package_folder} COMPONENT engine)
install(FILES ttlscope-config.cmake dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/ttlscope-config-version.cmake
  DESTINATION ${package_folder} COMPONENT engine)
install(DIRECTORY include/ttlscope TYPE INCLUDE COMPONENT engine)

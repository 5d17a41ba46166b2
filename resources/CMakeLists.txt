set(data ${CMAKE_INSTALL_DATADIR})

# Debian wants manual pages and the changelog packed, and without a time stamp.
function(ttlscope_packed source name destination)
  configure_file(${source} ${name} @ONLY)
  execute_process(COMMAND gzip -9nf ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} COMMAND_ERROR_IS_FATAL ANY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.gz DESTINATION ${destination} COMPONENT program)
endfunction()

string(TIMESTAMP build_date "%a, %d %b %Y 00:00:00 +0000" UTC)
string(TIMESTAMP build_day "%Y-%m-%d" UTC)
set(maintainer "The ttlscope project <maintainers@ttlscope.invalid>")
ttlscope_packed(ttlscope.1.in ttlscope.1 ${CMAKE_INSTALL_MANDIR}/man1)
ttlscope_packed(debian/changelog.in changelog ${CMAKE_INSTALL_DOCDIR})
configure_file(ttlscope.metainfo.xml.in org.ttlscope.ttlscope.metainfo.xml @ONLY)

if(TTLSCOPE_GUI)
  install(FILES ttlscope.svg DESTINATION ${data}/icons/hicolor/scalable/apps COMPONENT gui)
  install(FILES ttlscope.desktop DESTINATION ${data}/applications COMPONENT gui)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/org.ttlscope.ttlscope.metainfo.xml DESTINATION ${data}/metainfo
    COMPONENT gui)
  install(FILES debian/copyright ${CMAKE_CURRENT_BINARY_DIR}/changelog.gz DESTINATION ${data}/doc/ttlscope-gui
    COMPONENT gui)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ttlscope.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
    RENAME ttlscope-gui.1.gz COMPONENT gui)
  set(gui_component gui)
endif()
install(FILES completions/ttlscope.bash DESTINATION ${data}/bash-completion/completions RENAME ttlscope COMPONENT program)
install(FILES completions/_ttlscope DESTINATION ${data}/zsh/vendor-completions COMPONENT program)
install(FILES completions/ttlscope.fish DESTINATION ${data}/fish/vendor_completions.d COMPONENT program)
install(FILES debian/copyright ../README.md TYPE DOC COMPONENT program)
install(DIRECTORY ../docs presets examples TYPE DOC COMPONENT program)

set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL program ${gui_component})
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME ttlscope)
set(CPACK_DEBIAN_GUI_PACKAGE_NAME ttlscope-gui)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT ${maintainer})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "memory diagnosis and forecasts for Redis and Valkey")
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "It shows where a server's memory is, says when the server will be full, and
simulates a change to a TTL, the traffic or a setting. This package has the
command line, and needs no desktop.")
set(CPACK_DEBIAN_GUI_DESCRIPTION "This package adds the window, which also shows how expiry and eviction work,
and lets the command line write charts and reports.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Qt loads these at run time, so they are not found from the program's libraries.
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "libssl3")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS "ca-certificates")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "ttlscope-gui")
set(CPACK_DEBIAN_GUI_PACKAGE_DEPENDS "ttlscope (= ${PROJECT_VERSION}), qt6-qpa-plugins, fonts-dejavu-core")
set(CPACK_DEBIAN_GUI_PACKAGE_RECOMMENDS "fonts-inter")
# The desktop's files were in the one package that there used to be.
set(CPACK_DEBIAN_GUI_PACKAGE_REPLACES "ttlscope (<< 0.4)")
include(CPack)

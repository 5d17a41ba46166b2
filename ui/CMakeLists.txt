function(ttlscope_ui_library target)
  add_library(${target} STATIC)
  ttlscope_sources(${target} ${ARGN})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${target} PUBLIC ttlscope_remote Qt6::Widgets PRIVATE Qt6::Charts Qt6::Svg)
  ttlscope_moc(${target})
endfunction()

# The models, and what they need, are a library of their own, so that tests of threads build without the window.
set(model_folders "^(common|charts|model)/")
ttlscope_ui_library(ttlscope_models INCLUDE REGEX ${model_folders})
ttlscope_ui_library(ttlscope_ui EXCLUDE REGEX ${model_folders})
target_link_libraries(ttlscope_ui PUBLIC ttlscope_models)
target_precompile_headers(ttlscope_models PRIVATE ${ttlscope_common_headers} <QApplication> <QPainter> <QTimer> <QWidget>)
target_precompile_headers(ttlscope_ui REUSE_FROM ttlscope_models)

# Each of these becomes a string literal, in NAME.inc.
foreach(name ttlscope.svg style.qss gallery.tsv)
  file(READ ${PROJECT_SOURCE_DIR}/resources/${name} text)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/${name})
  file(CONFIGURE OUTPUT ${name}.inc CONTENT "R\"text(@text@)text\"\n" @ONLY)
endforeach()

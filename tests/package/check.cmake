# Installs the build to a prefix, then builds and runs a program that knows only that prefix.
set(work ${BUILD}/package-test)
file(REMOVE_RECURSE ${work})
file(COPY ${CMAKE_CURRENT_LIST_DIR}/outside DESTINATION ${work})

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/prefix)
run(${CMAKE_COMMAND} -S outside -B built -G Ninja -DCMAKE_PREFIX_PATH=${work}/prefix -DCMAKE_CXX_COMPILER=${COMPILER}
  -DCMAKE_DISABLE_FIND_PACKAGE_Qt6=ON --no-warn-unused-cli)
run(${CMAKE_COMMAND} --build built)
run(${work}/built/outside)
if(APP)
  run(${work}/prefix/bin/ttlscope run steady --duration 15s)
endif()

file(GLOB headers RELATIVE ${work}/prefix/include/ttlscope ${work}/prefix/include/ttlscope/*)
if(NOT headers STREQUAL "cache.h;clock.h;error.h;removal.h;run.h")
  message(FATAL_ERROR "An installed header stays supported for good. These were installed: ${headers}")
endif()

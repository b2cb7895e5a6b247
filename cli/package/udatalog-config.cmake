# find_package(udatalog) gives udatalog::solver and the layers that it links. It also gives
# udatalog::storage if SQLite is found, which `COMPONENTS storage` insists on.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(TBB)
include(${CMAKE_CURRENT_LIST_DIR}/udatalog-targets.cmake)

find_package(SQLite3 QUIET)
if(SQLite3_FOUND)
  find_dependency(Iconv)
  include(${CMAKE_CURRENT_LIST_DIR}/udatalog-storage-targets.cmake OPTIONAL)
endif()

foreach(udatalog_component IN LISTS udatalog_FIND_COMPONENTS)
  if(TARGET udatalog::${udatalog_component})
    set(udatalog_${udatalog_component}_FOUND TRUE)
  elseif(udatalog_FIND_REQUIRED_${udatalog_component})
    set(udatalog_FOUND FALSE)
    set(udatalog_NOT_FOUND_MESSAGE "udatalog::${udatalog_component} is not there. The components \
are kernel, checker, rewrite, solver and, with SQLite's development files, storage.")
  endif()
endforeach()

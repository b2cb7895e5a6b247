# find_package(udatalog) gives udatalog::constraints and the layers that it links. It gives solver,
# storage and props too where their libraries are found, and COMPONENTS insists on them.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
include(${CMAKE_CURRENT_LIST_DIR}/udatalog-constraints.cmake)

find_package(TBB QUIET)
if(TBB_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/udatalog-solver.cmake OPTIONAL)
endif()

if(TARGET udatalog::solver)
  foreach(udatalog_library IN ITEMS SQLite3 Iconv ZLIB Threads rapidcheck PkgConfig)
    find_package(${udatalog_library} QUIET)
  endforeach()
  if(SQLite3_FOUND AND Iconv_FOUND AND ZLIB_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/udatalog-storage.cmake OPTIONAL)
  endif()
  if(PkgConfig_FOUND)
    pkg_check_modules(UDL_Z3 QUIET IMPORTED_TARGET z3)
  endif()
  if(UDL_Z3_FOUND AND rapidcheck_FOUND AND Threads_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/udatalog-props.cmake OPTIONAL)
  endif()
endif()

foreach(udatalog_component IN LISTS udatalog_FIND_COMPONENTS)
  if(TARGET udatalog::${udatalog_component})
    set(udatalog_${udatalog_component}_FOUND TRUE)
  elseif(udatalog_FIND_REQUIRED_${udatalog_component})
    set(udatalog_FOUND FALSE)
    set(udatalog_NOT_FOUND_MESSAGE "udatalog::${udatalog_component} is not there. The components \
are kernel, checker, rewrite and constraints; solver, which needs the development files of oneTBB; \
storage, those of SQLite and zlib too; and props, those of Z3 and RapidCheck, and pkg-config.")
  endif()
endforeach()

# Negating constraints needs neither oneTBB nor SQLite, so what does is left out without them.
set(needed_by_tools QUIET)
if(UDL_BUILD_TOOLS)
  set(needed_by_tools REQUIRED)
endif()
find_package(TBB ${needed_by_tools})
find_package(SQLite3 3.37 ${needed_by_tools})

set(constraints_rooms src/clauses src/analysis src/constraints)
udl_library(constraints ${constraints_rooms})
target_link_libraries(udl_constraints PUBLIC udl_rewrite)

if(NOT TBB_FOUND)
  return()
endif()
udl_library(solver src EXCEPT ${constraints_rooms} src/storage)
target_link_libraries(udl_solver PUBLIC udl_constraints PRIVATE TBB::tbb)

# Without this, a prefetch for writing is one for reading. Older x86-64 processors skip it.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mprfchw UDL_HAS_PREFETCHW)
target_compile_options(udl_solver PRIVATE $<$<BOOL:${UDL_HAS_PREFETCHW}>:-mprfchw>)
set_source_files_properties(src/threads/arena.cpp PROPERTIES
                            COMPILE_OPTIONS -fno-sanitize=thread SKIP_UNITY_BUILD_INCLUSION ON)

if(SQLite3_FOUND)
  find_package(Iconv REQUIRED)
  find_package(ZLIB REQUIRED)
  udl_library(storage src/storage)
  target_link_libraries(udl_storage PUBLIC udl_solver PRIVATE SQLite::SQLite3 Iconv::Iconv ZLIB::ZLIB)
endif()

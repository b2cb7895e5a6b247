udl_library(solver src EXCEPT src/storage)
target_link_libraries(udl_solver PUBLIC udl_rewrite)

# Without this, a prefetch for writing is one for reading. Older x86-64 processors skip it.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mprfchw UDL_HAS_PREFETCHW)
target_compile_options(udl_solver PRIVATE $<$<BOOL:${UDL_HAS_PREFETCHW}>:-mprfchw>)

find_package(TBB REQUIRED)
target_link_libraries(udl_solver PRIVATE TBB::tbb)
set_source_files_properties(src/threads/arena.cpp PROPERTIES
                            COMPILE_OPTIONS -fno-sanitize=thread SKIP_UNITY_BUILD_INCLUSION ON)

# Files and the database are a target of their own, so that the rest needs no SQLite.
if(UDL_BUILD_TOOLS)
  find_package(SQLite3 3.26 REQUIRED)
else()
  find_package(SQLite3 3.26 QUIET)
endif()
if(SQLite3_FOUND)
  find_package(Iconv REQUIRED)
  udl_library(storage src/storage)
  target_link_libraries(udl_storage PUBLIC udl_solver PRIVATE SQLite::SQLite3 Iconv::Iconv)
endif()

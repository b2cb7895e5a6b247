find_package(CLI11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)

udl_sources(sources src)
add_executable(udl ${sources})
udl_configure(udl)
# CLI11 takes longer to compile than all else in that folder.
set_source_files_properties(src/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(udl PRIVATE UDL_VERSION="${PROJECT_VERSION}")
target_link_libraries(udl PRIVATE udl_props udl_storage CLI11::CLI11 PkgConfig::EDIT)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(Z3 REQUIRED IMPORTED_TARGET GLOBAL z3)

udl_library(props src)
target_link_libraries(udl_props PUBLIC udl_solver PkgConfig::Z3 rapidcheck Threads::Threads)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(UDL_Z3 REQUIRED IMPORTED_TARGET GLOBAL z3)

udl_library(props src)
target_link_libraries(udl_props PUBLIC udl_solver PRIVATE PkgConfig::UDL_Z3 rapidcheck Threads::Threads)

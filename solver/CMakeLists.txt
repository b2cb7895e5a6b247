udl_library(solver src EXCEPT src/storage)
target_link_libraries(udl_solver PUBLIC udl_rewrite)

find_package(TBB REQUIRED)
target_link_libraries(udl_solver PRIVATE TBB::tbb)

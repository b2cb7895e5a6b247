udl_library(solver src EXCEPT src/storage)
target_link_libraries(udl_solver PUBLIC udl_rewrite)

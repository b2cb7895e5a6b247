udl_library(rewrite src)
target_link_libraries(udl_rewrite PUBLIC udl_checker)

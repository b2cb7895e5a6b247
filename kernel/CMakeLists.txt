udl_library(kernel src EXCEPT src/checker)

udl_library(checker src/checker)
target_link_libraries(udl_checker PUBLIC udl_kernel)

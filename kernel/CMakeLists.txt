udl_library(kernel src EXCEPT src/checker)

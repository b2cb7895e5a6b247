add_library(udl_rewrite INTERFACE)
target_include_directories(udl_rewrite INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(udl_rewrite INTERFACE udl_kernel)

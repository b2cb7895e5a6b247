find_package(benchmark REQUIRED)

# NAME_bench.cpp becomes bench_NAME. `./dev microbench` builds them.
file(GLOB benchmarks CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_bench.cpp)
add_custom_target(benchmarks)
foreach(source IN LISTS benchmarks)
  string(REGEX REPLACE "(.*)_bench.cpp" "bench_\\1" target ${source})
  add_executable(${target} EXCLUDE_FROM_ALL ${source})
  udl_configure(${target})
  target_link_libraries(${target} PRIVATE udl_props PkgConfig::UDL_Z3 benchmark::benchmark_main)
  add_dependencies(benchmarks ${target})
endforeach()
target_link_libraries(bench_rule_sets PRIVATE bdd)

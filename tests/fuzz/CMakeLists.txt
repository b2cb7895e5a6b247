# `run` builds this folder as a project of its own, with clang and libFuzzer. As a part of the tests
# the targets are only compiled, so that they keep up with the library.
if(NOT CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  add_library(fuzz_targets OBJECT answers_fuzz.cpp certificate_fuzz.cpp program_fuzz.cpp)
  udl_configure(fuzz_targets)
  target_link_libraries(fuzz_targets PRIVATE udl_props)
  set_target_properties(fuzz_targets PROPERTIES UNITY_BUILD OFF)
  return()
endif()

cmake_minimum_required(VERSION 3.25)
project(udatalog_fuzz LANGUAGES CXX)

add_compile_options(-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=fuzzer,address,undefined)
add_subdirectory(../.. udatalog EXCLUDE_FROM_ALL)

foreach(target IN ITEMS answers certificate program)
  add_executable(fuzz_${target} ${target}_fuzz.cpp)
  target_link_libraries(fuzz_${target} PRIVATE udatalog::checker)
endforeach()

# The reference needs only the kernel, so the rest of props/ and Z3 stay out.
foreach(part IN ITEMS ground_model levels reference)
  target_sources(fuzz_answers PRIVATE ../../props/src/reference/${part}.cpp)
endforeach()
target_include_directories(fuzz_answers PRIVATE ../.. ../../props/include ../../solver/include
                           ../../rewrite/include)
target_include_directories(fuzz_certificate PRIVATE ../..)

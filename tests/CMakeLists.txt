find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(nlohmann_json REQUIRED)

udl_sources(sources support)
add_library(test_support STATIC ${sources})
udl_configure(test_support)
target_link_libraries(test_support PUBLIC udl_props udl_storage PkgConfig::UDL_Z3 rapidcheck)
set_source_files_properties(support/command_line.cpp PROPERTIES COMPILE_DEFINITIONS
    "UDL_PROGRAM=\"${PROJECT_BINARY_DIR}/bin/udl\";UDL_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")

# Each folder with *_test.cpp files is one program: solver/engine becomes test_solver_engine.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)

add_custom_target(unit_tests)
foreach(folder IN LISTS folders)
  string(REPLACE / _ target test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  udl_configure(${target})
  # The code under test is optimised; the tests themselves only need to compile quickly.
  target_compile_options(${target} PRIVATE -O0 -Wno-conversion)
  target_link_libraries(${target} PRIVATE test_support GTest::gmock GTest::gtest_main
                        nlohmann_json::nlohmann_json)
  if(folder MATCHES "^cli")
    add_dependencies(${target} udl)
  else()
    add_dependencies(unit_tests ${target})
  endif()
  add_test(NAME ${folder} COMMAND ${target} --gtest_brief=1)
endforeach()

# The manual's examples, built as a user would build them: with one target.
foreach(name IN ITEMS negate firewall patterns)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/docs/examples/${name}.cpp)
  target_link_libraries(example_${name} PRIVATE udatalog::constraints)
  add_dependencies(test_cli_constraints example_${name})
endforeach()
add_executable(example_check_rewrite ${PROJECT_SOURCE_DIR}/docs/examples/check_rewrite.cpp)
target_link_libraries(example_check_rewrite PRIVATE udatalog::props)
add_dependencies(test_cli_theorems example_check_rewrite)

target_compile_definitions(test_layers PRIVATE "UDL_CMAKE=\"${CMAKE_COMMAND}\"")

add_library(scarce_threads MODULE cli/programs/mock/scarce_threads.cpp)
udl_configure(scarce_threads)
target_link_libraries(scarce_threads PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(test_cli_programs scarce_threads)
target_compile_definitions(test_cli_programs PRIVATE
                           "UDL_SCARCE_THREADS=\"$<TARGET_FILE:scarce_threads>\"")

foreach(folder IN ITEMS bench fuzz package)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

# A project outside the checkout, for the programs of docs/examples. With UDATALOG_GIT it
# fetches the library, or else it finds it installed.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(UDATALOG_GIT)
  include(FetchContent)
  FetchContent_Declare(udatalog GIT_REPOSITORY ${UDATALOG_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(udatalog)
else()
  find_package(udatalog 0.1 REQUIRED COMPONENTS ${UDATALOG_COMPONENTS})
endif()

add_executable(negate negate.cpp)
target_link_libraries(negate PRIVATE udatalog::constraints)

if(TARGET udatalog::storage)
  add_executable(transact transact.cpp)
  target_link_libraries(transact PRIVATE udatalog::storage)
endif()

if(TARGET udatalog::props)
  add_executable(check_rewrite check_rewrite.cpp)
  target_link_libraries(check_rewrite PRIVATE udatalog::props)
endif()

# Each public header stands alone, and includes none that is not installed.
foreach(header IN ITEMS ${UDATALOG_HEADERS})
  string(MAKE_C_IDENTIFIER ${header} name)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "#include <${header}>\n")
  target_sources(negate PRIVATE ${name}.cpp)
endforeach()

cmake_minimum_required(VERSION 3.25)
project(udatalog VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "U-Datalog with stratified negation")

option(UDL_BUILD_TOOLS "Build the udl command, which needs Z3 and SQLite" ${PROJECT_IS_TOP_LEVEL})
option(UDL_INSTALL "Add the rules for cmake --install and CPack" ${PROJECT_IS_TOP_LEVEL})
option(UDL_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(UDL_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)
option(UDL_UNITY_BUILD "Compile each folder as one unit, about three times faster from clean" ON)
set(UDL_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

if(UDL_SANITIZE)
  add_compile_options(-fsanitize=${UDL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${UDL_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(Boost 1.81 REQUIRED CONFIG)
find_package(fmt REQUIRED)

# What every target of this project is compiled with. Private headers are named from the root.
function(udl_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
                         $<$<BOOL:${UDL_WARNINGS_AS_ERRORS}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # g++'s optimiser gives these wrongly, inside std::string, shared_ptr and small_vector.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized
                           -Wno-stringop-overread)
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${UDL_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP in_${folder})
  endforeach()
endfunction()

# udl_sources(VARIABLE FOLDER... [EXCEPT FOLDER...]) lists the .cpp files below the folders.
function(udl_sources variable)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" EXCEPT)
  list(TRANSFORM arg_UNPARSED_ARGUMENTS APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
       ${arg_UNPARSED_ARGUMENTS})
  foreach(folder IN LISTS arg_EXCEPT)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# udl_library(NAME FOLDER... [EXCEPT FOLDER...]) makes the target udatalog::NAME.
function(udl_library name)
  udl_sources(sources ${ARGN})
  add_library(udl_${name} STATIC ${sources})
  add_library(udatalog::${name} ALIAS udl_${name})
  set_target_properties(udl_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(udl_${name} PUBLIC cxx_std_20)
  target_include_directories(udl_${name} PUBLIC
                             $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  udl_configure(udl_${name})
  # Inside another project, only what that links is built.
  if(NOT PROJECT_IS_TOP_LEVEL AND NOT UDL_INSTALL)
    set_target_properties(udl_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

add_subdirectory(kernel)

# Nothing is built while an include breaks the order of the layers.
file(GLOB_RECURSE layered CONFIGURE_DEPENDS kernel/*pp rewrite/*pp solver/*pp props/*pp cli/*pp)
set(check_layers ${PROJECT_SOURCE_DIR}/.cmake/check_layers.cmake)
add_custom_command(OUTPUT layers.checked DEPENDS ${check_layers} ${layered}
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${check_layers}
                   COMMAND ${CMAKE_COMMAND} -E touch layers.checked VERBATIM)
add_custom_target(udl_layers DEPENDS layers.checked)
add_dependencies(udl_kernel udl_layers)

add_subdirectory(rewrite)
add_subdirectory(solver)
if(UDL_BUILD_TOOLS)
  add_subdirectory(props)
  add_subdirectory(cli)
endif()
if(UDL_INSTALL)
  include(cli/package/install.cmake)
endif()
if(UDL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

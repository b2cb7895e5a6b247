# What `cmake --install` and CPack give: the libraries, their headers, the program and the manual.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/udatalog)

install(TARGETS udl_kernel udl_checker udl_rewrite EXPORT udatalog-constraints)
# Each is an export of its own, which find_package leaves out where a library for it is missing.
foreach(component IN ITEMS constraints solver storage props)
  if(TARGET udl_${component})
    install(TARGETS udl_${component} EXPORT udatalog-${component})
    install(EXPORT udatalog-${component} NAMESPACE udatalog:: DESTINATION ${config_folder})
  endif()
endforeach()
install(DIRECTORY kernel/include/ rewrite/include/ solver/include/ TYPE INCLUDE)
if(TARGET udl_props)
  install(DIRECTORY props/include/ TYPE INCLUDE)
endif()
write_basic_package_version_file(udatalog-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/udatalog-config.cmake
              ${PROJECT_BINARY_DIR}/udatalog-config-version.cmake DESTINATION ${config_folder})

install(DIRECTORY docs/ TYPE DOC PATTERN Doxyfile EXCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT TARGET udl)
  return()
endif()
install(TARGETS udl)
# Written while installing, so that it needs no target beyond the program itself.
install(CODE "
  set(program \"$<TARGET_FILE:udl>\")
  set(page \"${PROJECT_BINARY_DIR}/udl.1\")
  set(docs \"${CMAKE_INSTALL_DOCDIR}\")
  include(\"${CMAKE_CURRENT_LIST_DIR}/man_page.cmake\")")
install(FILES ${PROJECT_BINARY_DIR}/udl.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The udatalog authors")
set(CPACK_PACKAGE_DESCRIPTION
    "The udl command and the C++ library: Datalog goals as transactions, on files\nor SQLite, and exact negation of constraints.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The static libraries link these.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libtbb-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libsqlite3-dev, zlib1g-dev, libz3-dev, librapidcheck-dev, pkg-config")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "sqlite3, graphviz, gringo, swi-prolog-nox")
include(CPack)

# What `cmake --install` and `cpack` deliver. The program finds share/fourway from where it lies, so
# the whole prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS fourway)
install(DIRECTORY assets scenarios examples DESTINATION share/fourway USE_SOURCE_PERMISSIONS
        PATTERN build EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES tests/maps/village.osm DESTINATION share/fourway/examples)
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)

foreach(shell_and_file bash:bash-completion/completions/fourway zsh:zsh/vendor-completions/_fourway
                       fish:fish/vendor_completions.d/fourway.fish)
  string(REPLACE ":" ";" parts ${shell_and_file})
  list(POP_FRONT parts shell file)
  cmake_path(GET file PARENT_PATH folder)
  cmake_path(GET file FILENAME name)
  install(FILES assets/completion/fourway.${shell} DESTINATION share/${folder} RENAME ${name})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fourway)
install(TARGETS fourway_driver EXPORT fourway FILE_SET HEADERS)
install(EXPORT fourway NAMESPACE fourway:: FILE fourwayConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(fourwayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fourwayConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Fourway project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "deterministic traffic simulator with a self-driving car inside")
set(CPACK_PACKAGE_DESCRIPTION "Drives, scores and replays DARPA Urban Challenge courses on one CPU core.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3, slurm-client")
if(FOURWAY_WITH_WINDOW)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-inter, libgl1-mesa-dri")
endif()
include(CPack)

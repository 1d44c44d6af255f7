# A toolchain file for 64-bit ARM, with Debian's cross compiler and its :arm64 packages.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(ENV{PKG_CONFIG_LIBDIR} /usr/lib/aarch64-linux-gnu/pkgconfig:/usr/share/pkgconfig)
# Otherwise GCC notes, again and again, that it passes some pairs differently than before version 10.
set(CMAKE_CXX_FLAGS_INIT -Wno-psabi)

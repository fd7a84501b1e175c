# Defines the target igabem_cargo, which builds the Rust crate into `archive`, and perhaps the command.
find_program(IGABEM_CARGO cargo HINTS $ENV{HOME}/.cargo/bin $ENV{USERPROFILE}/.cargo/bin REQUIRED NO_CMAKE_FIND_ROOT_PATH)
set(IGABEM_CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where Cargo builds")
set(IGABEM_CARGO_FLAGS "" CACHE STRING "More arguments for `cargo build`, as a list")

# Rust must build for the C compiler's platform, which on Windows and macOS is often not its own.
set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(MSVC)
    set(processor ${CMAKE_C_COMPILER_ARCHITECTURE_ID})
elseif(APPLE AND CMAKE_OSX_ARCHITECTURES MATCHES ";")
    message(FATAL_ERROR "igabem builds for one architecture at a time: join the libraries with lipo.")
elseif(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(processor ${CMAKE_OSX_ARCHITECTURES})
endif()
string(TOLOWER "${processor}" processor)
string(REGEX REPLACE "^(amd64|x64)$" x86_64 processor "${processor}")
string(REGEX REPLACE "^arm64$" aarch64 processor "${processor}")
set(platform "")
if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL Clang)
    set(platform ${processor}-pc-windows-gnullvm)
elseif(MINGW)
    set(platform ${processor}-pc-windows-gnu)
elseif(WIN32)
    set(platform ${processor}-pc-windows-msvc)
elseif(APPLE)
    set(platform ${processor}-apple-darwin)
elseif(CMAKE_CROSSCOMPILING)
    set(platform ${processor}-unknown-linux-gnu)
endif()
set(IGABEM_RUST_TARGET "${platform}" CACHE STRING "Rust's name for the platform, or nothing for its own")

set(arguments build --locked --release --lib --target-dir ${IGABEM_CARGO_TARGET_DIR} ${IGABEM_CARGO_FLAGS})
set(environment --unset=MAKEFLAGS --unset=MFLAGS)
set(products ${IGABEM_CARGO_TARGET_DIR}/release)
if(IGABEM_RUST_TARGET)
    list(APPEND arguments --target ${IGABEM_RUST_TARGET})
    set(products ${IGABEM_CARGO_TARGET_DIR}/${IGABEM_RUST_TARGET}/release)
endif()
if(CMAKE_CROSSCOMPILING AND NOT IGABEM_RUST_TARGET MATCHES msvc)
    string(MAKE_C_IDENTIFIER CARGO_TARGET_${IGABEM_RUST_TARGET}_LINKER variable)
    string(TOUPPER ${variable} variable)
    list(APPEND environment ${variable}=${CMAKE_C_COMPILER})
endif()
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
    list(APPEND environment MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET})
endif()
set(archive ${products}/libigabem.a)
if(IGABEM_RUST_TARGET MATCHES msvc)
    set(archive ${products}/igabem.lib)
endif()

if(IGABEM_BUILD_COMMAND OR IGABEM_BUILD_TESTS)
    list(APPEND arguments --bins)
    set(igabem_command ${PROJECT_BINARY_DIR}/igabem${CMAKE_EXECUTABLE_SUFFIX})
    add_custom_target(igabem_command ALL
        COMMAND ${CMAKE_COMMAND} -E copy_if_different ${products}/igabem${CMAKE_EXECUTABLE_SUFFIX} ${igabem_command} VERBATIM)
    add_dependencies(igabem_command igabem_cargo)
else()
    list(APPEND arguments --no-default-features)
endif()

# Cargo knows best whether anything has changed, so it is asked every time. The library is always
# optimised: its kernels are a hundred times slower otherwise.
add_custom_target(igabem_cargo
    COMMAND ${CMAKE_COMMAND} -E env ${environment} ${IGABEM_CARGO} ${arguments}
    BYPRODUCTS ${archive}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    USES_TERMINAL VERBATIM)

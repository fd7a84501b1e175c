# Defines igabem::igabem and igabem::static, and builds the command. Nothing is written into the source tree.
#
# Cargo's archive is first linked into one object, in which only igabem_* stays global. So the static library
# cannot collide with another from Rust, and both libraries are ordinary CMake targets.
if(APPLE OR WIN32)
    message(FATAL_ERROR "This build needs an ELF platform. Elsewhere, link what `cargo build --release` makes.")
endif()
find_program(IGABEM_CARGO cargo HINTS $ENV{HOME}/.cargo/bin REQUIRED)
set(IGABEM_CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where Cargo builds")
set(archive ${IGABEM_CARGO_TARGET_DIR}/release/libigabem.a)
set(object ${PROJECT_BINARY_DIR}/igabem.o)
set(products --lib --no-default-features)
if(IGABEM_BUILD_COMMAND OR IGABEM_BUILD_TESTS)
    set(products --lib --bins)
    set(igabem_command ${PROJECT_BINARY_DIR}/igabem)
    add_custom_target(igabem_command ALL
        COMMAND ${CMAKE_COMMAND} -E copy_if_different ${IGABEM_CARGO_TARGET_DIR}/release/igabem ${igabem_command}
        DEPENDS igabem_cargo VERBATIM)
endif()

# Cargo knows best whether anything has changed, so it is asked every time. The library is always
# optimised: its kernels are a hundred times slower otherwise.
add_custom_target(igabem_cargo
    COMMAND ${CMAKE_COMMAND} -E env --unset=MAKEFLAGS --unset=MFLAGS
        ${IGABEM_CARGO} build --locked --release ${products} --target-dir ${IGABEM_CARGO_TARGET_DIR}
    BYPRODUCTS ${archive}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    USES_TERMINAL VERBATIM)

set(header ${PROJECT_SOURCE_DIR}/include/igabem.h)
set(seal ${CMAKE_CURRENT_LIST_DIR}/seal.cmake)
add_custom_command(OUTPUT ${object}
    COMMAND ${CMAKE_COMMAND} -DLINKER=${CMAKE_LINKER} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=${archive}
        -DHEADER=${header} -DPREFIX=igabem_ -DOBJECT=${object} -P ${seal}
    DEPENDS igabem_cargo ${archive} ${header} ${seal}
    VERBATIM)
add_custom_target(igabem_object DEPENDS ${object})

add_library(igabem SHARED ${object})
add_library(igabem_static STATIC ${object})
foreach(target igabem igabem_static)
    add_dependencies(${target} igabem_object)
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME igabem)
    target_include_directories(${target} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${target} PRIVATE pthread dl m)
endforeach()
# The interface only ever grows, so the SONAME never changes.
set_target_properties(igabem PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_options(igabem PRIVATE LINKER:--gc-sections LINKER:--no-undefined)
set_target_properties(igabem_static PROPERTIES EXPORT_NAME static)
add_library(igabem::igabem ALIAS igabem)
add_library(igabem::static ALIAS igabem_static)

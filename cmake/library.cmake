# Builds the Rust library, and defines the target igabem::igabem. Nothing is written into the source tree.
find_program(IGABEM_CARGO cargo HINTS $ENV{HOME}/.cargo/bin REQUIRED)
set(IGABEM_CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where Cargo builds")

set(library_name ${CMAKE_SHARED_LIBRARY_PREFIX}igabem${CMAKE_SHARED_LIBRARY_SUFFIX})
set(library ${PROJECT_BINARY_DIR}/${library_name})

# Cargo knows best whether anything has changed, so it is asked every time. The library is always
# optimised: its kernels are a hundred times slower otherwise.
add_custom_target(igabem_cargo ALL
    COMMAND ${IGABEM_CARGO} build --locked --release --lib --target-dir ${IGABEM_CARGO_TARGET_DIR}
    COMMAND ${CMAKE_COMMAND} -E copy_if_different ${IGABEM_CARGO_TARGET_DIR}/release/${library_name} ${library}
    BYPRODUCTS ${library}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    USES_TERMINAL VERBATIM)

add_library(igabem::igabem SHARED IMPORTED GLOBAL)
set_target_properties(igabem::igabem PROPERTIES
    IMPORTED_LOCATION ${library}
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/include)
add_dependencies(igabem::igabem igabem_cargo)

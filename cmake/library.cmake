# Defines igabem::igabem and igabem::static from Cargo's archive. Nothing is written into the source tree.
include(${CMAKE_CURRENT_LIST_DIR}/cargo.cmake)
set(header ${PROJECT_SOURCE_DIR}/include/igabem.h)
add_library(igabem SHARED)
add_library(igabem_static STATIC)
set_target_properties(igabem igabem_static PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME igabem)

if(WIN32 OR APPLE)
    # The shared library takes from the archive what a list of exports asks for, and the static one is the archive itself.
    # CMake wants a source for each. That is renewed with the archive, so that both are made again.
    set(source ${PROJECT_BINARY_DIR}/igabem_anchor.c)
    file(GENERATE OUTPUT ${source}.in CONTENT "typedef int igabem_anchor;\n")
    add_custom_command(OUTPUT ${source} DEPENDS igabem_cargo ${archive}
        COMMAND ${CMAKE_COMMAND} -E copy ${source}.in ${source}
        COMMAND ${CMAKE_COMMAND} -E touch ${source} VERBATIM)
    add_custom_command(TARGET igabem_static POST_BUILD
        COMMAND ${CMAKE_COMMAND} -E copy ${archive} $<TARGET_FILE:igabem_static> VERBATIM)
    target_link_libraries(igabem PRIVATE ${archive})

    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(READ ${header} declarations)
    string(REGEX MATCHALL "igabem_[a-z0-9_]+\\(" names "${declarations}")
    list(REMOVE_DUPLICATES names)
    string(REPLACE "(" "\n" names ${names})
else()
    # The archive is first linked into one object, in which only igabem_* stays global. So the static library
    # cannot collide with another from Rust.
    set(source ${PROJECT_BINARY_DIR}/igabem.o)
    set(seal ${CMAKE_CURRENT_LIST_DIR}/seal.cmake)
    add_custom_command(OUTPUT ${source} DEPENDS igabem_cargo ${archive} ${header} ${seal}
        COMMAND ${CMAKE_COMMAND} -DLINKER=${CMAKE_LINKER} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=${archive}
            -DHEADER=${header} -DPREFIX=igabem_ -DOBJECT=${source} -P ${seal} VERBATIM)
endif()

if(WIN32)
    set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp)
    file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/igabem.def CONTENT "EXPORTS\n${names}")
    target_sources(igabem PRIVATE ${PROJECT_BINARY_DIR}/igabem.def)
    target_compile_definitions(igabem INTERFACE IGABEM_DLL)
    # It is igabem.dll with either compiler, and MSVC calls its import library igabem.lib.
    set_target_properties(igabem PROPERTIES PREFIX "")
    if(MINGW)
        target_link_options(igabem PRIVATE -static-libgcc LINKER:--gc-sections)
    else()
        set_target_properties(igabem_static PROPERTIES OUTPUT_NAME igabem_static)
    endif()
elseif(APPLE)
    set(system_libraries m)
    string(REPLACE igabem_ _igabem_ names "${names}")
    file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/igabem.exports CONTENT "${names}")
    target_link_options(igabem PRIVATE LINKER:-exported_symbols_list,${PROJECT_BINARY_DIR}/igabem.exports LINKER:-dead_strip)
    set_target_properties(igabem PROPERTIES MACOSX_RPATH ON)
else()
    set(system_libraries pthread dl m)
    target_link_options(igabem PRIVATE LINKER:--gc-sections LINKER:--no-undefined)
endif()

# One target makes the source, so that the two do not race for it.
add_custom_target(igabem_object DEPENDS ${source})
foreach(target igabem igabem_static)
    add_dependencies(${target} igabem_object)
    target_sources(${target} PRIVATE ${source})
    target_include_directories(${target} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    target_link_libraries(${target} PRIVATE ${system_libraries})
endforeach()
# The interface only ever grows, so the SONAME and the install name never change.
set_target_properties(igabem PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
set_target_properties(igabem_static PROPERTIES EXPORT_NAME static)
add_library(igabem::igabem ALIAS igabem)
add_library(igabem::static ALIAS igabem_static)

# Defines igabem::fortran, if Fortran is enabled. A module file belongs to one compiler and its flags, so the
# sources in `folder` are compiled in the project that uses them.
function(igabem_add_fortran folder)
    get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
    if(NOT "Fortran" IN_LIST languages OR TARGET igabem_fortran)
        return()
    endif()
    set(modules ${CMAKE_CURRENT_BINARY_DIR}/igabem_modules)
    add_library(igabem_fortran STATIC EXCLUDE_FROM_ALL ${folder}/igabem.f90 ${folder}/igabem77.f90)
    set_target_properties(igabem_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
    target_include_directories(igabem_fortran INTERFACE ${modules})
    target_link_libraries(igabem_fortran PUBLIC igabem::igabem)
    add_library(igabem::fortran ALIAS igabem_fortran)
endfunction()

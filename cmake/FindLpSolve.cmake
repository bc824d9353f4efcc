# lp_solve ships neither a pkg-config file nor a CMake package.
find_path(LpSolve_INCLUDE_DIR lp_lib.h PATH_SUFFIXES lpsolve)
find_library(LpSolve_LIBRARY NAMES lpsolve55_pic lpsolve55 PATH_SUFFIXES lp_solve)
find_library(LpSolve_COLAMD colamd)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LpSolve REQUIRED_VARS LpSolve_LIBRARY LpSolve_INCLUDE_DIR
                                                        LpSolve_COLAMD)
if(LpSolve_FOUND AND NOT TARGET LpSolve::LpSolve)
  add_library(LpSolve::LpSolve INTERFACE IMPORTED)
  target_include_directories(LpSolve::LpSolve INTERFACE ${LpSolve_INCLUDE_DIR})
  target_link_libraries(LpSolve::LpSolve INTERFACE ${LpSolve_LIBRARY} ${LpSolve_COLAMD} m
                                                   ${CMAKE_DL_LIBS})
endif()

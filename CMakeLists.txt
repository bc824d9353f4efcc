cmake_minimum_required(VERSION 3.18)

file(STRINGS metadata.txt version_line REGEX "^version=")
string(REPLACE "version=" "" version "${version_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS metadata.txt)
project(emplace VERSION ${version} LANGUAGES C)

option(EMPLACE_WERROR "Treat compiler warnings as errors" OFF)
option(EMPLACE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(EMPLACE_TESTS "Build the C tests" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)

add_compile_definitions(_XOPEN_SOURCE=700 EMP_VERSION="${PROJECT_VERSION}")
# Fused multiply-add would let the same seed give different answers on different processors.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -ffp-contract=off
                    -fno-math-errno)
if(EMPLACE_WERROR)
  add_compile_options(-Werror)
endif()
if(EMPLACE_SANITIZE)
  add_compile_options(-g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

add_subdirectory(backend)
if(EMPLACE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

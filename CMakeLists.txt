cmake_minimum_required(VERSION 3.22)
project(noodle LANGUAGES CXX)

option(NOODLE_STRICT "Treat warnings as errors" OFF)
option(NOODLE_SANITIZE "Build with ASan and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)

# Each file defines its own invariants, atoms, neighbourhoods or strategies, so none is listed here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_include_directories(_core PRIVATE "${PROJECT_SOURCE_DIR}/native")
# Fused multiply-add would round some distances differently from machine to machine. Designated
# initialisers leave fields to their defaults on purpose.
target_compile_options(_core PRIVATE
  -Wall -Wextra -Wno-missing-field-initializers -fno-math-errno -ffp-contract=off)
target_precompile_headers(_core PRIVATE
  <algorithm> <array> <chrono> <cmath> <deque> <functional> <map> <memory> <mutex> <optional> <span>
  <string> <unordered_map> <vector>)
if(NOODLE_STRICT)
  target_compile_options(_core PRIVATE -Werror)
endif()
if(NOODLE_SANITIZE)
  target_compile_options(_core PRIVATE
    -O1 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(_core PRIVATE -fsanitize=address,undefined)
endif()
install(TARGETS _core LIBRARY DESTINATION pynoodle/_native)

# The wheel carries the Prolog pack, the grammar templates and the shipped problems.
install(DIRECTORY noodle_pl grammars DESTINATION pynoodle/_shipped)
install(DIRECTORY experiments/models experiments/minizinc experiments/operators experiments/instances
  DESTINATION pynoodle/_shipped/experiments)
file(GLOB specs experiments/*.yaml)
install(FILES ${specs} DESTINATION pynoodle/_shipped/experiments)

# cmake -S . -B build -DCMAKE_PREFIX_PATH=<the prefix of libposdiv> && cmake --build build
cmake_minimum_required(VERSION 3.12)
project(cooling LANGUAGES CXX)

find_package(PkgConfig REQUIRED)
pkg_check_modules(posdiv REQUIRED IMPORTED_TARGET posdiv>=1.0)

add_executable(cooling cooling.cpp)
target_compile_features(cooling PRIVATE cxx_std_11)
target_link_libraries(cooling PRIVATE PkgConfig::posdiv)

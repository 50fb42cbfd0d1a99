cmake_minimum_required(VERSION 3.18)
project(cpp_example LANGUAGES CXX)

find_package(spindecay 0.1 REQUIRED)
add_executable(cpp_example example.cpp)
target_link_libraries(cpp_example PRIVATE spindecay::spindecay)

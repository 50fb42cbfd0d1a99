cmake_minimum_required(VERSION 3.18)
project(top_pair LANGUAGES CXX)

find_package(spindecay 0.1 REQUIRED)
add_executable(top_pair top_pair.cpp)
target_link_libraries(top_pair PRIVATE spindecay::spindecay)

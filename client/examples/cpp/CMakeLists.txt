cmake_minimum_required(VERSION 3.16)
project(find_community CXX)

find_package(tightknit 1.0 REQUIRED)
add_executable(find_community find_community.cc)
target_link_libraries(find_community PRIVATE tightknit::client)

# A robot server with a sensor and a behaviour of its own. ../extending.md walks through it.
cmake_minimum_required(VERSION 3.25)
project(GeigerRobot LANGUAGES CXX)

find_package(Kelpie 0.1 REQUIRED)

add_executable(geiger-robot main.cpp)
kelpie_messages(geiger-robot dose_rate.fbs)
target_link_libraries(geiger-robot PRIVATE Kelpie::servers)

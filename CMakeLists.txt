cmake_minimum_required(VERSION 3.16)
project(situated_planner)

option(INTERFACES_ONLY "Build only the messages, as situated-planner setup does" OFF)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(diagnostic_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES builtin_interfaces diagnostic_msgs std_msgs)

if(NOT INTERFACES_ONLY)
  include(cmake/program.cmake)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()

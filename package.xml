<?xml version="1.0"?>
<package format="3">
  <name>situated_planner</name>
  <version>0.1.0</version>
  <description>A temporal PDDL planner that plans while the clock ticks</description>
  <maintainer email="situated-planner@example.org">The situated-planner project</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <buildtool_depend>npm</buildtool_depend>

  <depend>action_msgs</depend>
  <depend>builtin_interfaces</depend>
  <depend>diagnostic_msgs</depend>
  <depend>std_msgs</depend>

  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>lifecycle_msgs</exec_depend>
  <exec_depend>nodejs</exec_depend>
  <exec_depend>rcl_action</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rcl_lifecycle</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>

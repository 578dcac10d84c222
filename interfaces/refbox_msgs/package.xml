<?xml version="1.0"?>
<package format="3">
  <name>refbox_msgs</name>
  <version>0.1.0</version>
  <description>The messages of the RCLL refbox peer that situated_planner reads, with the same wire format, for machines that lack the peer's own package</description>
  <maintainer email="situated-planner@example.org">The situated-planner project</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>

  <depend>geometry_msgs</depend>

  <exec_depend>rosidl_default_runtime</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>

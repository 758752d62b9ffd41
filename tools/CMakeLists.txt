# Each tool that needs compiling has a folder of its own.
file(GLOB tool_lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(tool_list IN LISTS tool_lists)
  get_filename_component(folder ${tool_list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

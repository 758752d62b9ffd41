target_sources(tbb_ecpp PRIVATE
  atomic_file.cpp
  text.cpp
)

target_sources(tbb_ecpp PRIVATE
  machine.cpp
  stage.cpp
)

Creator "igraph version 1.3.4.9022 Mon Dec 21 03:48:05 2026"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "3"
  ]
  node
  [
    id 1
    name "1"
  ]
  node
  [
    id 2
    name "2"
  ]
  node
  [
    id 3
    name "4"
  ]
  edge
  [
    source 0
    target 3
  ]
  edge
  [
    source 0
    target 1
  ]
  edge
  [
    source 1
    target 2
  ]
  edge
  [
    source 2
    target 0
  ]
]

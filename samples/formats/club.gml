graph [
  node [
    id 0
    label "Ada"
  ]
  node [
    id 1
    label "Bj&#246;rn"
  ]
  node [
    id 2
    label "Chlo&#233;"
  ]
  node [
    id 3
    label "Dev Rao"
  ]
  node [
    id 4
    label "Eun-ji"
  ]
  node [
    id 5
    label "Femi"
  ]
  edge [
    source 0
    target 1
  ]
  edge [
    source 0
    target 2
  ]
  edge [
    source 1
    target 2
  ]
  edge [
    source 1
    target 3
  ]
  edge [
    source 2
    target 3
  ]
  edge [
    source 3
    target 4
  ]
  edge [
    source 3
    target 5
  ]
  edge [
    source 4
    target 5
  ]
]

# three cities
Creator "a [test]"
graph [
  node [ id 0 label "Bergen" graphics [ x 5.3 y 60.4 ] ]
  node [ id 1 label "Oslo" ]
  node [ id 2 label "Mo i Rana" ]
  edge [ source 0 target 1 rate 2e6 ]
  edge [ source 1 target 2 delay 0.005 ]
  edge [ source 2 target 0 ]
]

Creator "x"
graph [
# note
node [ id 1 label "&eacute;&#x41;" g [ x 1 ] ]
node [ id 2 label "b" ]
edge [ source 1 target 2 weight 0.5 ]
]

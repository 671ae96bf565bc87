description: Two pressure laws on two meshes
case: measured.yaml
vary:
  model.gamma: [0, 1.0]
  cells: [8, 16]

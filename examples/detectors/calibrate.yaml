description: Which v_ref predicts the midpoint best?
case: case.yaml
vary:
  model.v_ref: [6, 8, 10, 12, 14]

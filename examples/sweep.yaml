description: Three schemes on a fan and a contact, for two pressure laws
case: example-5.2
vary:
  model.gamma: [1, 2]
  scheme.variant: [bp-oedg, dg, godunov]
  cells: [50, 100, 200]

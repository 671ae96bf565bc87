description: "Example 5.4: waves of very different size, for local against global bounds"
model: {gamma: 0, v_ref: 0.9}
end_time: 0.0305
# The second jump falls inside a cell, whose projection would give w_max = 586 for the paper's 399.37.
scheme: {first_bounds: data}
roads:
  - id: main
    domain: [0, 1]
    cells: 300
    initial:
      - {until: 0.25, rho: 1.0e-12, v: 10}
      - {until: 0.985, rho: 0.8, v: 0.5}
      - {rho: 0.5, v: 400}

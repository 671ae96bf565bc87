description: "A single contact, where conservative schemes overshoot v"
model: {gamma: 2, v_ref: 1}
end_time: 0.4
roads:
  - id: main
    domain: [0, 1]
    cells: 200
    initial:
      - {until: 0.3, rho: 0.8, v: 0.5}
      - {rho: 0.2, v: 0.5}

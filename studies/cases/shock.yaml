description: "A single shock, running backwards"
model: {gamma: 2, v_ref: 1}
end_time: 0.4
roads:
  - id: main
    domain: [0, 1]
    cells: 200
    initial:
      - {until: 0.5, rho: 0.4, w: 0.5}
      - {rho: 0.9, w: 0.5}

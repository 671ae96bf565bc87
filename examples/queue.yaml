description: Traffic runs into a slow queue
model: {gamma: 2, v_ref: 1}
end_time: 0.5
roads:
  - id: main
    domain: [0, 1]
    cells: 200
    initial:
      - {until: 0.5, rho: 0.4, v: 0.42}
      - {rho: 0.9, v: 0.1}

description: "Six platoons of different drivers run into and away from each other"
model: {gamma: 1, v_ref: 1}
end_time: 0.6
roads:
  - id: main
    domain: [0, 1]
    cells: 100
    initial:
      - {until: 0.15, rho: 0.3, v: 0.6}
      - {until: 0.3, rho: 0.7, v: 0.2}
      - {until: 0.4, rho: 0.2, v: 0.1}
      - {until: 0.55, rho: 0.5, v: 0.55}
      - {until: 0.7, rho: 0.8, v: 0.15}
      - {rho: 0.4, v: 0.35}

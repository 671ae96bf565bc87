description: "Ripples in the density pass through a shock"
model: {gamma: 2, v_ref: 1}
end_time: 0.9
roads:
  - id: main
    domain: [0, 1]
    cells: 100
    initial:
      - {until: 0.1, rho: 0.4, v: 0.5}
      - {until: 0.6, rho: "0.4 + 0.15*sin(20*pi*(x - 0.1))", v: 0.5}
      - {rho: 0.8, v: 0.1}

description: "Five dense platoons, whose shocks and fans cross their contacts"
model: {gamma: 2, v_ref: 1}
end_time: 0.6
roads:
  - id: main
    domain: [0, 1]
    cells: 100
    initial:
      - {until: 0.2, rho: 0.9, v: 0.3}
      - {until: 0.4, rho: 0.35, v: 0.3}
      - {until: 0.55, rho: 0.8, v: 0.1}
      - {until: 0.7, rho: 0.5, v: 0.35}
      - {rho: 0.95, v: 0.15}

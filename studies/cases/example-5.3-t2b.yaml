description: "Example 5.3, test T2b: fast near vacuum behind slow traffic"
# The paper runs it with gamma = 0, 1 and 2.
model: {gamma: 2, v_ref: 0.9}
end_time: 0.1
roads:
  - id: main
    domain: [0, 1]
    cells: 300
    initial:
      - {until: 0.65, rho: 1.0e-12, v: 10}
      - {rho: 0.8, v: 0.5}

description: "Example 5.3, test T1a: traffic runs into a standing queue"
# The paper runs it with gamma = 0 and 2.
model: {gamma: 2, v_ref: 0.9}
end_time: 0.1
roads:
  - id: main
    domain: [0, 1]
    cells: 300
    initial:
      - {until: 0.65, rho: 0.5, v: 0.2}
      - {rho: 0.9, v: 2.0e-11}

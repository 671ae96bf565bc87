description: "Example 5.2: a fan and a contact, where DG oscillates without OE"
model: {gamma: 2, v_ref: 0.9}
end_time: 0.4
roads:
  - id: main
    domain: [0, 1]
    cells: 300
    initial:
      - {until: 0.5, rho: 0.8, v: 0.1}
      - {rho: 0.5, v: 0.2}
